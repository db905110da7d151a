"""What a change does: two models, or one model at two times."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ftree.domain.events import Gate
from ftree.domain.expressions import TIME_UNITS
from ftree.domain.model import Model, require_model
from ftree.domain.names import natural_sort_key, quoted
from ftree.domain.transforms.event_trees.sequences import expand_sequences
from ftree.engines.boolean.compile import compile_graph
from ftree.engines.boolean.cut_sets import MinimalSets, Truncation, element_weights
from ftree.engines.boolean.limits import Limits
from ftree.engines.logic.graph import Graph, variable
from ftree.engines.logic.translation import translate
from ftree.engines.markov.evaluation import evaluator_at
from ftree.messages import UsageError, english_texts
from ftree.registry import Displayed

from .common.options import Options, options_given
from .common.ratios import gain_of
from .common.snapshot import When
from .fault_tree.analyze import analyze
from .fault_tree.importance import EventImportance, Significance, ranks_of
from .fault_tree.results import Analysis, Result
from .fault_tree.sequence_frequencies import ConsequenceResult

if TYPE_CHECKING:
    from .availability.results import Availability


@dataclass(frozen=True, kw_only=True)
class RankChange:
    """An event whose rank, level or class has changed. None: it is not in that tree."""

    event: str
    label: str
    rank_before: int | None
    rank_after: int | None
    level_before: int | None
    level_after: int | None
    significance_before: Significance | None
    significance_after: Significance | None
    fussell_vesely_before: float | None
    fussell_vesely_after: float | None


@dataclass(frozen=True, kw_only=True)
class FrequencyChange:
    """Of a sequence or a consequence. Both sides are in one `unit`."""

    name: str
    before: float
    after: float
    gain: float | None
    unit: str | None
    # "estimate" if either side is one.
    method: str


@dataclass(frozen=True, kw_only=True)
class Difference:
    """One top event before and after. Each set of cut sets has the probabilities of its side."""

    old: Result = field(repr=False)
    new: Result = field(repr=False)
    name: str
    before: float | None
    after: float | None
    # after / before: below 1 if the top event has become less likely.
    gain: float | None
    # before - after.
    reduction: float | None
    # For a sequence whose initiating event has one.
    frequency: FrequencyChange | None
    added: MinimalSets
    removed: MinimalSets
    events: tuple[RankChange, ...] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Comparison(Displayed):
    """`results` has a Difference for each top event that the two sides share."""

    old: Analysis
    new: Analysis
    options: Options = field(repr=False)
    results: tuple[Difference, ...]
    consequences: tuple[FrequencyChange, ...]
    warnings: tuple[str, ...]
    # Before and after, for two system files whose elements are all repaired.
    availability: "tuple[Availability, Availability] | None" = None

    @property
    def frequencies(self) -> tuple[FrequencyChange, ...]:
        return (*self.consequences, *(own.frequency for own in self.results if own.frequency))

    @property
    def files(self) -> tuple[str, ...]:
        return (*self.old.model.checksums, *self.new.model.checksums)


def compare(
    old: Model,
    new: Model | None = None,
    *,
    top: str | Gate | Iterable[str] | None = None,
    mission_time: float | str | None = None,
    at: When | Sequence[When] | None = None,
    stage: str | None = None,
    jobs: int | None = None,
    memory: int | str | None = None,
    timeout: float | str | None = None,
) -> Comparison:
    """The probability before and after, the cut sets added and removed, and the events that moved.

    `at` is one moment for both sides, or a pair: one for each. With a pair, `new` may be left out.
    The cut sets are compared as diagrams, so millions of them are no burden.

    >>> import ftree
    >>> a, b = ftree.BasicEvent("a", 0.1), ftree.BasicEvent("b", 0.25)
    >>> (result,) = ftree.compare(ftree.build(a), ftree.build(a & b)).results
    >>> result.gain, result.added.top(1)[0].events, result.removed.top(1)[0].events
    (0.25, ('a', 'b'), ('a',))
    """
    options = options_given(locals())
    times = list(at) if isinstance(at, Sequence) and not isinstance(at, str) else [at]
    if len(times) not in (1, 2):
        raise UsageError("give one moment for both sides, or one for each")
    if new is None and len(times) == 1:
        raise UsageError("there is nothing to compare; give a second model, or two moments")
    models = old, old if new is None else new
    for model in models:
        require_model(model)
    tops, warnings = _shared_tops(*models, top, stage)
    limits: dict[str, Any] = {"jobs": jobs, "memory": memory, "timeout": timeout}
    runs = [
        partial(
            analyze, model, mission_time=mission_time, at=time, stage=stage, exact=True, **limits
        )
        for model, time in zip(models, (times[0], times[-1]), strict=True)
    ]
    first, second = (run(top=own) for run, own in zip(runs, tops, strict=True))
    if len(first.results) != len(second.results):
        raise UsageError(
            "the two sides have different top events in that stage; choose one with --top"
        )
    if len(times) == 1 and first.mission_time != second.mission_time:
        warnings.append(
            f"the two sides are taken at different times, {first.mission_time:,.10g} h and "
            f"{second.mission_time:,.10g} h; give one mission time to compare like with like"
        )
    for side, own, other in (("before: ", first, second), ("after: ", second, first)):
        warnings += [side * (w not in other.warnings) + w for w in own.warnings]
    resources = Limits(jobs, memory, timeout)
    with resources.timed():
        results = tuple(
            _difference((first, second), pair, resources)
            for pair in zip(first.results, second.results, strict=True)
        )
    if lone := [
        r.name for r in results if not r.frequency and (r.old.frequency or r.new.frequency)
    ]:
        warnings.append(
            f"the frequencies of {quoted(lone)} are not compared: one lacks a unit or a value"
        )
    sums = []
    if top is None and all(model.scenarios.consequences for model in models):
        # A consequence sums every sequence, and not only those that the sides share.
        earlier, later = ({c.name: c for c in run(only="probability").consequences} for run in runs)
        sums = [_change(name, earlier[name], later[name]) for name in later if name in earlier]
    designs = None
    if all(model.system and model.system.top for model in models) and len(results) == 1:
        from .availability.run import side_by_side

        designs = side_by_side((first, second), warnings, **limits)
    return Comparison(
        availability=designs,
        old=first,
        new=second,
        options=options,
        results=results,
        consequences=tuple(filter(None, sums)),
        warnings=english_texts(warnings),
    )


def _shared_tops(
    old: Model, new: Model, top: str | Gate | Iterable[str] | None, stage: str | None
) -> tuple[Sequence[list[str] | None], list[str]]:
    if top is not None:
        names = [target.key for target in expand_sequences(old, top).chosen]
        return [names, names], []
    named = any(own.name == stage and own.top for own in (*old.stages, *new.stages))
    if named and not (old.scenarios.trees or new.scenarios.trees):
        return [None, None], []
    keys = [[target.key for target in expand_sequences(model, None).chosen] for model in (old, new)]
    if len(keys[0]) == len(keys[1]) == 1:
        return keys, []
    every = dict.fromkeys([*keys[0], *keys[1]])
    sides = [{*own, *model.gates} for own, model in zip(keys, (old, new), strict=True)]
    shared = [name for name in every if name in sides[0] and name in sides[1]]
    if not shared:
        raise UsageError("the two models have no top gate in common")
    lone = [name for name in every if name not in shared]
    return [shared, shared], [f"only one side has the top gate {quoted(lone)}"] * bool(lone)


def _difference(
    sides: tuple[Analysis, Analysis], results: tuple[Result, Result], resources: Limits
) -> Difference:
    old, new = results
    events = sorted(
        {name for result in results for name in result.importance or ()}, key=natural_sort_key
    )
    graph = Graph(len(events))
    rows = {name: index for index, name in enumerate(events)}
    for side, result in zip(sides, results, strict=True):
        # A basic event of one side may be a gate of the other.
        literals = {name: variable(rows[name]) for name in result.importance or ()}
        graph.roots += translate(side.model, [result.target.gate], graph, literals)
    diagram, roots = compile_graph(graph, resources)
    listings = []
    for side, result, own, other in zip(sides, results, roots, roots[::-1], strict=True):
        names, chances = list(result.importance or ()), np.zeros((2, len(events)))
        evaluator = evaluator_at(side.model, side.mission_time)
        chances[:, [rows[name] for name in names]] = evaluator.probabilities(names)
        weights = None if result.probability is None else element_weights(*chances)
        family = diagram.cut_set_difference(own, other)
        listings.append(
            MinimalSets(
                "cut set", family, events, weights, Truncation(), resources, result.rare_event_sum
            )
        )
    before, after = old.probability, new.probability
    return Difference(
        old=old,
        new=new,
        name=new.target.key,
        before=before,
        after=after,
        gain=gain_of(before, after),
        reduction=None if before is None or after is None else before - after,
        frequency=_change(new.target.key, old, new),
        added=listings[1],
        removed=listings[0],
        events=tuple(shifts(old.importance or {}, new.importance or {})),
    )


def _change(
    name: str, old: Result | ConsequenceResult, new: Result | ConsequenceResult
) -> FrequencyChange | None:
    units = old.frequency_unit, new.frequency_unit
    if old.frequency is None or new.frequency is None or units.count(None) == 1:
        return None
    first, second = (TIME_UNITS[unit][0] if unit else 1 for unit in units)
    before = old.frequency * (second / first)
    return FrequencyChange(
        name=name,
        before=before,
        after=new.frequency,
        gain=gain_of(before, new.frequency),
        unit=units[1],
        method=new.method if old.method == "exact" else old.method,
    )


def shifts(
    old: Mapping[str, EventImportance], new: Mapping[str, EventImportance]
) -> list[RankChange]:
    """The largest move in Fussell-Vesely first."""
    ranks, found = (ranks_of(old), ranks_of(new)), []
    for name in {**new, **old}:
        values: dict[str, Any] = {}
        for side, rows, rank in zip(("before", "after"), (old, new), ranks, strict=True):
            values[f"rank_{side}"] = rank.get(name)
            for measure in ("level", "significance", "fussell_vesely"):
                values[f"{measure}_{side}"] = getattr(rows.get(name), measure, None)
        if any(
            values[f"{m}_before"] != values[f"{m}_after"] for m in ("rank", "level", "significance")
        ):
            found.append(RankChange(event=name, label=(new.get(name) or old[name]).label, **values))
    return sorted(
        found,
        key=lambda s: (
            -round(abs((s.fussell_vesely_after or 0) - (s.fussell_vesely_before or 0)), 12)
        ),
    )
