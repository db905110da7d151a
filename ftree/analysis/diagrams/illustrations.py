"""The diagrams that illustrate a report."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from ftree.analysis.fault_tree.results import Analysis, Result
from ftree.analysis.phased_mission.results import Timeline
from ftree.domain.instructions import possible_settings
from ftree.engines.boolean.limits import Limits

from .draw import Colour, Drawing, Section, annotate_nodes, draw
from .fault_tree import nodes_under, tree_nodes


def drawing_of(analysis: Analysis, result: Result, sets: Sequence[Collection[str]]) -> Drawing:
    """The tree of one result, ready to be lit by any of the given sets."""
    moment, resources = replace(analysis.moment, targets=[result.target]), Limits()
    with resources.timed():
        roots = tree_nodes(moment, resources, sets=sets)
        annotate_nodes(roots, moment, result, resources)
    ranked = result.importance and result.probability is not None
    colour: Colour = "level" if analysis.model.stages else "importance" if ranked else "none"
    return Drawing(
        model=analysis.model, moment=moment, sections=(Section("", roots),), colour=colour
    )


def drawings_at_changes(timeline: Timeline) -> Iterator[tuple[float, list[str], Drawing]]:
    """The tree at the start, then after each change is first made, with what it touched lit."""
    model, firsts = timeline.model, {c.name: c.time for c in reversed(timeline.changes)}
    cycle = (
        None
        if not model.cycle or model.cycle.duration
        else timeline.mission.duration / model.cycle.count
    )
    for time in sorted({0.0, *firsts.values()}):
        changes = [change for change in model.changes if firsts.get(change.name) == time]
        drawing = draw(model, top=timeline.top or model.tops, at=time, mission_time=cycle)
        settings = [s for change in changes for s in possible_settings(change.instructions)]
        touched = {name for change in changes for name in change.renew}
        touched |= {setting.name for setting in settings if setting.kind != "parameter"}
        parameters = {setting.name for setting in settings if setting.kind == "parameter"}
        for node in nodes_under(drawing.sections[0].roots):
            event = parameters and node.name in model.basic_events
            uses = event and parameters & set(drawing.moment.plant.parameters_of([node.name]))
            node.lit = int(node.name in touched or bool(uses))
        yield time, [c.name for c in changes], replace(drawing, highlight="changed" * bool(changes))
