"""What a diagram of a tree shows. Exporters decide how it looks."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, get_args

from ftree.analysis.common.snapshot import Snapshot, When
from ftree.analysis.common.snapshot_choice import snapshot_of
from ftree.analysis.fault_tree.analyze import analyze
from ftree.analysis.fault_tree.levels import stages_of_events
from ftree.analysis.fault_tree.results import Analysis, Result
from ftree.domain.events import Event, Gate
from ftree.domain.model import Model, require_model
from ftree.domain.names import quoted
from ftree.engines.boolean.limits import Limits
from ftree.messages import Speller, UsageError, english_texts
from ftree.registry import Displayed

from .fault_tree import Node, bdd_nodes, nodes_under, tree_nodes
from .markov import States, state_graph
from .rbd import RbdNode, block_diagram

Kind = Literal["fault", "success", "bdd", "event-tree", "blocks", "states"]
Colour = Literal["level", "importance", "none"]
Paper = Literal["A4", "A3"]


class Ending(NamedTuple):
    """A path of an event tree: its forks and states, and the result of its sequence."""

    states: tuple[tuple[str, str], ...]
    result: Result
    # Whether other paths end in the same sequence.
    shared: bool


class Section(NamedTuple):
    """Trees that start on a page of their own; or one event tree, with its columns' labels."""

    title: str
    roots: list[Node]
    endings: Sequence[Ending] = ()
    columns: Sequence[tuple[str, str]] = ()
    blocks: RbdNode | None = None
    states: States | None = None


@dataclass(frozen=True, kw_only=True)
class Drawing(Displayed):
    """A diagram, ready for `export`."""

    model: Model
    moment: Snapshot = field(repr=False)
    sections: tuple[Section, ...] = field(repr=False)
    kind: Kind = "fault"
    colour: Colour = "none"
    paper: Paper = "A4"
    # What the nodes that are lit have in common, if they are lit from the start.
    highlight: str = ""
    warnings: tuple[str, ...] = ()


def draw(
    model: Model,
    *,
    top: str | Gate | Iterable[str] | None = None,
    depth: int | None = None,
    mission_time: float | str | None = None,
    at: When | None = None,
    stage: str | None = None,
    kind: Kind | None = None,
    colour: Colour | None = None,
    by_stage: bool = False,
    highlight: Iterable[str | Event] | None = None,
    cut_set: int | None = None,
    paper: Paper = "A4",
) -> Drawing:
    """A diagram with the symbols of IEC 61025, to `export` as SVG, PDF, PNG or DOT.

    It shows the tree under `top`, down to `depth` gates, on linked pages of the given `paper`.
    `kind` may be "fault", "success", "bdd", "blocks" or "states". A system file gets its block
    diagram, and a model with event trees gets those unless a `top` is named.
    `colour` is by level where there are stages.
    `by_stage` draws each stage's tree apart. `highlight` lights the given basic events and the
    gates that they bring about, and `cut_set` does so for the cut set of that rank.

    >>> import ftree
    >>> ftree.draw(ftree.load("example:coke"), top="S4", cut_set=1).highlight
    'D1'
    """
    require_model(model)
    gates = top is not None or by_stage or stage is not None or not model.scenarios.trees
    adorned = any(option is not None for option in (colour, highlight, cut_set)) or by_stage
    kind = kind or ("blocks" if model.system and model.system.top and not adorned else None)
    kind = kind or ("fault" if gates else "event-tree")
    for value, choices in ((kind, Kind), (colour or "none", Colour), (paper, Paper)):
        if value not in get_args(choices):
            raise UsageError(f'"{value}" is not one of {quoted(get_args(choices))}')
    _refuse_idle(model, depth, kind, colour, by_stage, highlight, cut_set)
    if by_stage and (top is not None or stage is not None):
        raise UsageError("grouping by stage draws every stage's own top event; leave out the other")
    if kind in ("blocks", "states"):
        if adorned or (kind == "states" and depth is not None):
            raise UsageError(f"this option is for a fault tree, and does nothing for --kind {kind}")
        return replace(
            scheme_of(snapshot_of(model, top, mission_time, at, stage), kind, depth), paper=paper
        )
    if kind == "event-tree":
        if any(option is not None for option in (depth, colour, highlight, cut_set)) or by_stage:
            raise UsageError(
                "an event tree has no gates to cut off, colour or light; choose a --top"
            )
        analysis = analyze(
            model, top=top, mission_time=mission_time, at=at, stage=stage, only="probability"
        )
        if (drawing := event_trees_of(analysis)) is None:
            raise UsageError("there is no event tree to draw")
        return replace(drawing, paper=paper, warnings=analysis.warnings)
    colour = colour or ("level" if model.stages and kind != "bdd" else "none")
    resources, sections = Limits(), []
    warnings: list[str] = []
    moment = snapshot_of(model, top, mission_time, at, stage)
    for own in model.stages if by_stage else [None]:
        name = own.name if own else stage
        now = snapshot_of(model, None, mission_time, at, name) if own else moment
        results: Sequence[Result] = ()
        if colour == "importance" or cut_set is not None:
            results = analyze(
                model,
                top=[target.key for target in now.targets],
                mission_time=mission_time,
                at=at,
                stage=name,
                exact=True,
            ).results
            if len(results) > 1:
                raise UsageError(
                    f"importance and cut sets belong to one top; choose from {quoted(now.tops)}"
                )
        lit = _chosen(model, highlight) if cut_set is None else _ranked(results[0], cut_set)
        with resources.timed():
            if kind == "bdd":
                roots = bdd_nodes(now, resources)
            else:
                roots = tree_nodes(now, resources, depth, kind == "success", [lit] if lit else [])
            annotate_nodes(roots, now, results[0] if results else None, resources, kind == "fault")
        if colour == "importance" and results[0].probability is None:
            raise UsageError("colouring by importance needs every event's probability")
        title = f"Stage {own.name}{': ' * bool(own.label)}{own.label}" if own else ""
        sections.append(Section(title, roots))
        warnings += now.warnings
    if lit and not any(root.lit for section in sections for root in section.roots):
        warnings.append(f"the highlighted events do not bring about the top event: {quoted(lit)}")
    if any(substitution.source for substitution in model.substitutions):
        warnings.append(
            "the diagram's figures are from before the substitutions that rewrite cut sets"
        )
    nodes = [node for section in sections for node in nodes_under(section.roots) if node.name]
    unknown = {node.kind for node in nodes if node.probability is None} - {"house"}
    if kind != "bdd" and unknown and unknown <= {"gate", "cut off"}:
        warnings.append("the largest gates show no probability; `ftree analyze --top` gives it")
    return Drawing(
        model=moment.tree,
        moment=replace(moment, stage=None) if by_stage else moment,
        sections=tuple(sections),
        kind=kind,
        colour=colour,
        paper=paper,
        highlight=" ".join(lit),
        warnings=english_texts(warnings),
    )


def scheme_of(
    moment: Snapshot, kind: Kind, depth: int | None = None, stops: bool | None = None
) -> Drawing:
    """The block diagram or the state graph of each top."""
    model = moment.tree
    sections = tuple(
        Section(top, [], blocks=block_diagram(model, top, moment.time, depth))
        if kind == "blocks"
        else Section(top, [], states=state_graph(moment.laws or model, top, stops))
        for top in moment.tops
    )
    return Drawing(
        model=model,
        moment=moment,
        sections=sections,
        kind=kind,
        warnings=english_texts(moment.warnings),
    )


def _refuse_idle(
    model: Model,
    depth: int | None,
    kind: Kind,
    colour: Colour | None,
    by_stage: bool,
    highlight: object,
    cut_set: int | None,
) -> None:
    if depth is not None and depth < 1:
        raise UsageError(f"the depth must be at least 1, not {depth}")
    if (by_stage or colour == "level") and not model.stages:
        raise UsageError("the model has no stages, so it has no levels and nothing to group by")
    if kind == "bdd" and any(option is not None for option in (depth, highlight, cut_set)):
        raise UsageError("a BDD has no gates to cut off or to highlight")
    if cut_set is not None and (highlight is not None or by_stage):
        raise UsageError(
            "a cut set's rank belongs to one top event; or name the events to highlight"
        )


def _chosen(model: Model, events: Iterable[str | Event] | None) -> list[str]:
    given = [] if events is None else [events] if isinstance(events, str | Event) else events
    names = []
    for name in (event if isinstance(event, str) else event.name for event in given):
        names += [name] if name in model.basic_events else name.replace(",", " ").split()
    for name in names:
        if name not in model.basic_events:
            hint = Speller(model.basic_events).hint(name)
            raise UsageError(f'the model has no basic event "{name}" to highlight.{hint}')
    return names


def _ranked(result: Result, rank: int) -> list[str]:
    assert result.cut_sets is not None
    if not 1 <= rank <= result.cut_sets.count:
        raise UsageError(f"there is no cut set {rank}; there are {result.cut_sets.count:,}")
    return list(result.cut_sets.top(rank)[-1].events)


def annotate_nodes(
    roots: list[Node],
    moment: Snapshot,
    result: Result | None,
    resources: Limits,
    fault: bool = True,
) -> None:
    importance = result.importance if result else None
    stages = (
        None
        if importance or (result and result.fallback)
        else stages_of_events(moment.plant, resources)
    )
    for node in nodes_under(roots):
        if importance and node.name in importance:
            row = importance[node.name]
            node.level, node.significance = row.level, row.significance
        elif stages is not None and node.name in moment.tree.basic_events:
            node.level = len(stages.get(node.name, ()))
    if result and fault and result.method == "exact" and not result.target.given:
        roots[0].probability = result.probability


def event_trees_of(analysis: Analysis) -> Drawing | None:
    """The paths that end in the sequences of an analysis."""
    results = {result.target.key: result for result in analysis if result.kind == "sequence"}
    trees, sections = analysis.model.scenarios.trees, []
    labels = {
        name: label for tree in trees.values() for name, label in tree.functional_events.items()
    }
    for start, tree, paths in analysis.moment.outlines:
        counts = Counter(path.sequence.name for path in paths)
        endings = [
            Ending(path.states, results[key], counts[path.sequence.name] > 1)
            for path in paths
            if (key := f"{start or tree}:{path.sequence.name}") in results
        ]
        met = {name for ending in endings for name, _ in ending.states}
        order = dict.fromkeys([*trees[tree].functional_events, *labels])
        columns = [(name, labels[name]) for name in order if name in met]
        label = (
            analysis.model.scenarios.initiating_events[start].label if start else trees[tree].label
        )
        title = (start or tree) + f": {label}" * bool(label)
        sections += [Section(title, [], endings, columns)] * bool(endings)
    drawing = Drawing(
        model=analysis.model, moment=analysis.moment, sections=tuple(sections), kind="event-tree"
    )
    return drawing if sections else None
