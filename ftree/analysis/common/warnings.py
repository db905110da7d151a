"""Warnings about effects that the definitions of a model leave out of a result."""

from collections.abc import Callable, Container, Iterator, Mapping, Sequence

from ftree.domain.expressions import operations_in, parameters_in
from ftree.domain.model import Model
from ftree.domain.operators import DEVIATES
from ftree.messages import ElementName, Message, Problem, warning

from .snapshot import Snapshot

# At this probability, a share of the probability is 10% less than the same share of the rate gives.
_COARSE_SPLIT_PROBABILITY = 0.2


def coarse_splits(
    model: Model, analysed_events: Container[str], probability_of: Callable[[str], float]
) -> Iterator[Problem]:
    """Warn of each common-cause group that is too likely to fail for Open-PSA's formulas."""
    for group in model.common_causes:
        for member in group.members:
            causes = model.inputs[member]
            if all(cause in analysed_events for cause in causes):
                break
        else:
            continue
        if (
            group.parameter("distribution") in model.parameters_of(causes)
            and model.depends_on_time(causes)
            and sum(map(probability_of, causes)) > _COARSE_SPLIT_PROBABILITY
        ):
            yield warning(
                Message(
                    'The members of "{group}" fail with a probability over {limit}. Open-PSA '
                    "divides this probability between the causes, and not the failure rate. "
                    "The result therefore understates failure.",
                    group=group.name,
                    limit=_COARSE_SPLIT_PROBABILITY,
                ),
                code="coarse-common-cause-split",
                element=ElementName("common-cause-group", group.name),
            )


def coarse_splits_at(
    snapshot: Snapshot, probabilities: Mapping[str, tuple[float, float]]
) -> Iterator[Problem]:
    """Apply `coarse_splits` to a snapshot. `probabilities` holds q and 1 - q for each event."""
    model = snapshot.laws or snapshot.tree
    return coarse_splits(model, probabilities, lambda event: probabilities[event][0])


def sampling_gaps(snapshot: Snapshot, events: Sequence[str]) -> Iterator[Problem]:
    """Warn of each uncertainty in the model that sampling these events does not cover."""
    model = snapshot.tree
    if _has_uncertain_condition(model):
        yield warning(
            Message(
                "An <if> instruction is decided once, at the means of its deviates, so no sample "
                "takes its other branch. Write <ite> in the law instead."
            ),
            code="unsampled-condition",
        )
    elif not (snapshot.laws or model).is_uncertain(events):
        yield warning(
            Message("No event has a deviate in its law, so every sample is the same."),
            code="nothing-to-sample",
        )
    if any(event.source for event in model.scenarios.initiating_events.values()):
        yield warning(
            Message("The samples show the probability of each sequence. No frequency is sampled."),
            code="unsampled-frequency",
        )
    if model.is_uncertain(model.members_of(events)):
        yield warning(
            Message(
                "The elements of a standby or repair group are not sampled. "
                "Their mean values are used."
            ),
            code="unsampled-group",
        )


def _has_uncertain_condition(model: Model) -> bool:
    """Return whether the condition of any <if> instruction depends on a random deviate."""
    for instruction in model.choices():
        parameters = model.parameters_below(parameters_in(instruction.condition))
        values = [model.parameters[name].value for name in parameters]
        for expression in [instruction.condition, *values]:
            if any(operation.name in DEVIATES for operation in operations_in(expression)):
                return True
    return False
