"""The options of `analyze`, and the rules for using them together."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, get_args

from ftree.analysis.common.options import NumberOption, WholeNumberOption
from ftree.analysis.common.snapshot import When
from ftree.domain.events import Gate
from ftree.domain.model import Model
from ftree.messages import Message, Names, Option, UsageError

from .uncertainty import Method, Sampling

# Whether the sets and the importance are those of one instant, or averages over the mission.
MeasureOption = Literal["instant", "mean"]


class AnalysisOptions(NamedTuple):
    """The options that can change an exact result. `analyze` describes each of them."""

    top: str | Gate | Iterable[str] | None
    mission_time: float | str | None
    at: When | None
    stage: str | None
    measure: MeasureOption | None
    max_order: WholeNumberOption
    cutoff: NumberOption
    only: Literal["probability"] | None
    path_sets: bool
    prime_implicants: bool
    fv_threshold: NumberOption
    raw_threshold: NumberOption
    cross_check: bool
    samples: WholeNumberOption
    seed: WholeNumberOption
    sampling: Method | None
    explain: str | Iterable[str] | None
    require: str | float | Iterable[str] | None

    @property
    def needs_probabilities(self) -> bool:
        """Whether an option was given that is useless for a model without data."""
        numbers = self.cutoff, self.fv_threshold, self.raw_threshold, self.samples
        return any(number is not None for number in numbers)


def check_measure(measure: str | None) -> None:
    """Refuse an unknown value of `measure`."""
    if measure is not None and measure not in get_args(MeasureOption):
        raise UsageError(
            Message(
                "{given} is unknown. The choices are {choices}.",
                given=Option("measure", str(measure)),
                choices=Names(get_args(MeasureOption)),
            )
        )


def check_mean(options: AnalysisOptions) -> None:
    """Refuse the options that work only at one instant, if the mean was asked for."""
    if options.measure != "mean":
        return
    for name in ("samples", "explain"):
        if getattr(options, name) is not None:
            raise UsageError(
                Message(
                    "{option} works at one instant, and not on a mean. Use it with {instant}.",
                    option=Option(name),
                    instant=Option("measure", "instant"),
                )
            )


def check_only(options: AnalysisOptions) -> None:
    """Refuse an unknown value of `only`, and any option that `only` makes useless."""
    if options.only is None:
        return
    only_probability = Option("only", "probability")
    if options.only != "probability":
        raise UsageError(
            Message(
                "{given} is unknown. The only choice is {choice}.",
                given=Option("only", str(options.only)),
                choice=only_probability,
            )
        )
    numbers = options.max_order, options.cutoff, options.fv_threshold, options.raw_threshold
    has_number = any(number is not None for number in numbers)
    if has_number or options.path_sets or options.prime_implicants:
        raise UsageError(
            Message(
                "With {option}, the options for sets and importance do nothing.",
                option=only_probability,
            )
        )


def sampling_of(options: AnalysisOptions, model: Model) -> Sampling | None:
    """Return the plan of the uncertainty analysis, or None if no samples were asked for."""
    if options.samples is None:
        if options.seed is not None or options.sampling is not None:
            raise UsageError(
                Message(
                    "A seed or a sampling method needs a number of samples. Give {option}.",
                    option=Option("samples"),
                )
            )
        return None
    sampling = Sampling(options.samples, options.seed or 0, options.sampling or "latin-hypercube")
    if model.system and model.system.max_interruption:
        raise UsageError(
            Message(
                "Time redundancy is not sampled. Leave out {option}, or remove max_interruption "
                "from the model.",
                option=Option("samples"),
            )
        )
    return sampling
