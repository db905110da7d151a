"""Chooses and draws the diagrams that illustrate the report of a result."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from ftree.analysis.common.snapshot import Snapshot
from ftree.analysis.common.snapshot_choice import snapshot_of
from ftree.analysis.fault_tree.results import Analysis, Result
from ftree.analysis.rbd.mission_reliability import is_block
from ftree.domain.instructions import possible_settings
from ftree.domain.model import Model
from ftree.domain.stages import PlannedChange
from ftree.engines.boolean.cut_sets import MinimalSets
from ftree.engines.boolean.limits import Limits
from ftree.messages import FtreeError, LimitError, Message, Text

from .draw import draw
from .drawing import Colour, Drawing, Section, nodes_under
from .event_tree import event_trees_of
from .fault_tree import annotate_nodes, tree_nodes
from .markov import state_graph_drawing
from .rbd import rbd_drawing

if TYPE_CHECKING:
    from ftree.analysis.availability.results import Availability
    from ftree.analysis.comparison.results import Comparison
    from ftree.analysis.phased_mission.results import Timeline
    from ftree.analysis.redundancy_allocation.results import Improvement

Role = Literal["fault tree", "event trees", "block diagram", "state graph", "before", "after"]

_MOST_RESULTS = 8
_MOST_DIFFERENCES = 4
_MOST_MOMENTS = 12
# A tree traces the sets that the report lists, within these limits. A report shows the leading
# sets even if it lists none.
_FEWEST_TRACED_SETS, _MOST_TRACED_SETS = 12, 200


class Illustration(NamedTuple):
    """A diagram for a report. If it is too large, it has a `refusal` in place of a `drawing`.

    `subject` names the top event, where a result can have several. A tree of a timeline shows the
    model at `time`, after the `changes`. A fault tree knows which gates each of its first
    `traced_sets` cut sets causes.
    """

    role: Role
    drawing: Drawing | None
    subject: str = ""
    refusal: Text | None = None
    time: float = 0.0
    changes: tuple[str, ...] = ()
    traced_sets: int = 0


def illustrate(result: object, listed: int | None) -> tuple[Illustration, ...]:
    """Return the diagrams for the report of a result that lists `listed` sets, or all if None."""
    illustrator = _ILLUSTRATORS.get(type(result).__name__)
    return tuple(illustrator(result, listed)) if illustrator else ()


def illustrated_results(analysis: Analysis) -> list[Result]:
    """Return the results that get diagrams: the most probable ones, in that order."""
    return sorted(analysis.results, key=lambda result: -(result.probability or 0))[:_MOST_RESULTS]


def _illustrate_analysis(analysis: Analysis, listed: int | None) -> Iterator[Illustration]:
    if len(analysis.results) > 1 and (event_trees := event_trees_of(analysis)):
        yield Illustration("event trees", event_trees)
    has_networks = analysis.model.system is not None and bool(analysis.model.system.networks)
    for result in illustrated_results(analysis):
        top = result.target.key
        if result.probability is not None and is_block(analysis.model, result.target.gate):
            snapshot = replace(analysis.snapshot, targets=[result.target])
            if blocks := _system_diagram("block diagram", snapshot, top):
                yield blocks
                # The gates that stand for a network say nothing to a reader.
                if blocks.drawing and has_networks:
                    continue
        yield _traced_tree("fault tree", top, analysis, result, result.cut_sets, listed)


def _illustrate_comparison(comparison: Comparison, listed: int | None) -> Iterator[Illustration]:
    for difference in comparison.results[:_MOST_DIFFERENCES]:
        top = difference.name
        yield _traced_tree(
            "before", top, comparison.old, difference.old, difference.removed, listed
        )
        yield _traced_tree("after", top, comparison.new, difference.new, difference.added, listed)


def _illustrate_timeline(timeline: Timeline, listed: int | None) -> Iterator[Illustration]:
    """Yield the tree at the start, and after each change is made for the first time."""
    model = timeline.model
    first_times = {change.name: change.time for change in reversed(timeline.changes)}
    # A cycle that does not state its duration takes it from the mission time.
    cycle_duration = None
    if model.cycle and not model.cycle.duration:
        cycle_duration = timeline.mission.duration / model.cycle.count
    for time in sorted({0.0, *first_times.values()})[:_MOST_MOMENTS]:
        changes = [change for change in model.changes if first_times.get(change.name) == time]
        drawing = draw(model, top=timeline.top or model.tops, at=time, mission_time=cycle_duration)
        drawing = _with_changes_highlighted(drawing, model, changes)
        names = tuple(change.name for change in changes)
        yield Illustration("fault tree", drawing, time=time, changes=names)


def _illustrate_availability(result: Availability, listed: int | None) -> Iterator[Illustration]:
    snapshot = snapshot_of(result.model, result.top, result.mission_time)
    if blocks := _system_diagram("block diagram", snapshot):
        yield blocks
    if result.method != "exact":
        return
    if states := _system_diagram("state graph", snapshot, stops=result.system.stops):
        yield states


def _illustrate_improvement(result: Improvement, listed: int | None) -> Iterator[Illustration]:
    if result.spares and result.improved.system and result.improved.system.top:
        snapshot = snapshot_of(result.improved, None, result.mission_time)
        if blocks := _system_diagram("block diagram", snapshot):
            yield blocks


# By the name of the result's type. A result that is not here has no diagram.
_ILLUSTRATORS: dict[str, Callable[[Any, int | None], Iterator[Illustration]]] = {
    "Analysis": _illustrate_analysis,
    "Availability": _illustrate_availability,
    "Comparison": _illustrate_comparison,
    "Improvement": _illustrate_improvement,
    "Timeline": _illustrate_timeline,
}


def _system_diagram(
    role: Role, snapshot: Snapshot, subject: str = "", stops: bool | None = None
) -> Illustration | None:
    """Return a block diagram or a state graph, or None if the model has no such form."""
    try:
        if role == "block diagram":
            drawing = rbd_drawing(snapshot)
        else:
            drawing = state_graph_drawing(snapshot, stops)
    except LimitError as error:
        return Illustration(role, None, subject, refusal=error.description)
    except FtreeError:
        return None
    return Illustration(role, drawing, subject)


def _traced_tree(
    role: Role,
    subject: str,
    analysis: Analysis,
    result: Result,
    cut_sets: MinimalSets | None,
    listed: int | None,
) -> Illustration:
    """Return the tree of a result, in which the first of the cut sets can be highlighted."""
    count = _MOST_TRACED_SETS
    if listed is not None:
        count = min(max(listed, _FEWEST_TRACED_SETS), _MOST_TRACED_SETS)
    traced = [] if cut_sets is None else [cut_set.events for cut_set in cut_sets.top(count)]
    drawing = _tree_drawing(analysis, result, traced)
    return Illustration(role, drawing, subject, traced_sets=len(traced))


def _tree_drawing(analysis: Analysis, result: Result, sets: Sequence[Collection[str]]) -> Drawing:
    """Draw the tree of one result. Each gate records which of the `sets` of events cause it."""
    snapshot, limits = replace(analysis.snapshot, targets=[result.target]), Limits()
    with limits.timed():
        roots = tree_nodes(snapshot, limits, sets=sets)
        annotate_nodes(roots, snapshot, result, limits)
    colour: Colour = "none"
    if analysis.model.stages:
        colour = "level"
    elif result.importance and result.probability is not None:
        colour = "importance"
    sections = (Section("", roots),)
    return Drawing(model=analysis.model, snapshot=snapshot, sections=sections, colour=colour)


def _with_changes_highlighted(
    drawing: Drawing, model: Model, changes: Sequence[PlannedChange]
) -> Drawing:
    """Highlight what the changes set or renew, and each event that uses a parameter they set."""
    settings = [setting for change in changes for setting in possible_settings(change.instructions)]
    parameters = {setting.name for setting in settings if setting.kind == "parameter"}
    affected = {setting.name for setting in settings if setting.kind != "parameter"}
    affected.update(name for change in changes for name in change.renew)
    for node in nodes_under(drawing.sections[0].roots):
        is_affected = node.name in affected
        if not is_affected and parameters and node.name in model.basic_events:
            used_parameters = drawing.snapshot.plant.parameters_of([node.name])
            is_affected = not parameters.isdisjoint(used_parameters)
        node.highlights = int(is_affected)
    return replace(drawing, highlight=Message("changed") if changes else "")
