"""Warnings about what a model's own definitions leave out."""

from collections.abc import Callable, Container, Iterator, Mapping, Sequence

from ftree.domain.expressions import operations_in, parameters_in
from ftree.domain.model import Model
from ftree.domain.operators import DEVIATES

from .snapshot import Snapshot

# Here a share of the probability is a tenth less than the same share of the rate would give.
_COARSE = 0.2


def coarse_splits(
    model: Model, analysed: Container[str], probability: Callable[[str], float]
) -> Iterator[str]:
    for group in model.common_causes:
        members = [model.inputs[name] for name in group.members]
        events = next((own for own in members if all(name in analysed for name in own)), [])
        timed = group.parameter("distribution") in model.parameters_of(events)
        if timed and model.depends_on_time(events) and sum(map(probability, events)) > _COARSE:
            yield (
                f'the members of "{group.name}" fail with a probability over {_COARSE}. Open-PSA '
                "divides that between the causes, and not the rate, which understates failure"
            )


def coarse_splits_at(moment: Snapshot, chances: Mapping[str, tuple[float, float]]) -> Iterator[str]:
    return coarse_splits(moment.laws or moment.tree, chances, lambda name: chances[name][0])


def sampling_gaps(moment: Snapshot, events: Sequence[str]) -> Iterator[str]:
    model = moment.tree
    decisive = False
    for choice in model.choices():
        names = model.parameters_below(parameters_in(choice.condition))
        laws = [choice.condition, *(model.parameters[name].value for name in names)]
        decisive |= any(own.name in DEVIATES for law in laws for own in operations_in(law))
    if decisive:
        yield (
            "an <if> instruction is decided once, at the means of its deviates, so the samples "
            "lack its other branch; write <ite> in the law instead"
        )
    elif not (moment.laws or model).is_uncertain(events):
        yield "no event's law has a deviate, so every sample is the same"
    if any(own.source for own in model.scenarios.initiating_events.values()):
        yield "the samples are of each sequence's probability; a frequency is not sampled"
    if model.is_uncertain(model.members_of(events)):
        yield "the elements of a standby or repair group stand at their means"
