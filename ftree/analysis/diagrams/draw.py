"""The public `draw`: it checks the options, and chooses the kind of diagram."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import get_args

from ftree.analysis.common.snapshot import Snapshot, When
from ftree.analysis.common.snapshot_choice import snapshot_of
from ftree.analysis.fault_tree.analyze import analyze
from ftree.analysis.fault_tree.results import Result
from ftree.domain.events import Event, Gate
from ftree.domain.model import Model, require_model
from ftree.domain.stages import Stage
from ftree.engines.boolean.limits import Limits
from ftree.messages import (
    Command,
    Message,
    Names,
    Option,
    Problem,
    Speller,
    Text,
    UsageError,
    english_texts,
    sentences,
    warning,
)

from .bdd import bdd_nodes
from .drawing import Colour, Drawing, Kind, Node, Paper, Section, nodes_under
from .event_tree import event_trees_of
from .fault_tree import annotate_nodes, tree_nodes
from .markov import state_graph_drawing
from .rbd import rbd_drawing


@dataclass(frozen=True, kw_only=True)
class _Request:
    """The arguments of `draw`, except those that choose the kind and the paper."""

    model: Model
    top: str | Gate | Iterable[str] | None
    depth: int | None
    mission_time: float | str | None
    at: When | None
    stage: str | None
    colour: Colour | None
    by_stage: bool
    highlight: Iterable[str | Event] | None
    cut_set: int | None

    @property
    def has_tree_options(self) -> bool:
        """Whether an option is given that only a tree of gates can show."""
        options = (self.colour, self.highlight, self.cut_set)
        return self.by_stage or any(option is not None for option in options)

    def snapshot(self) -> Snapshot:
        return snapshot_of(self.model, self.top, self.mission_time, self.at, self.stage)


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
    """Make a diagram of a model, with the symbols of IEC 61025.

    Parameters
    ----------
    model : Model
        The model to draw.
    top : str, Gate or list of str, optional
        The gates, blocks or sequences to draw. By default, every top event.
    depth : int, optional
        How many levels of gates or blocks to expand. By default, all of them.
    mission_time : float or str, optional
        In hours, or a string such as "30d". By default, the model's own.
    at : float, str or date, optional
        The moment at which to draw a tree that changes. By default, the end of the mission.
    stage : str, optional
        Draw the tree of this stage.
    kind : {"fault", "success", "bdd", "event-tree", "blocks", "states"}, optional
        By default, a system file gets its block diagram. A model with event trees gets those,
        unless `top` is given. Any other model gets its fault tree.
    colour : {"level", "importance", "none"}, optional
        What the colour of a basic event shows. By default its level, if the model has stages.
    by_stage : bool
        Draw the tree of each stage separately.
    highlight : list of str or of events, optional
        Highlight these basic events, and the gates that they cause to occur.
    cut_set : int, optional
        Highlight the minimal cut set of this rank. The most probable one has rank 1.
    paper : {"A4", "A3"}
        The size of a page. A large tree continues on further pages, which are linked.

    Returns
    -------
    Drawing
        Give it to `export`, to write SVG, PDF, PNG or DOT.

    Examples
    --------
    >>> import ftree, io
    >>> drawing = ftree.draw(ftree.load("example:coke"), top="S4", cut_set=1)
    >>> picture = io.BytesIO()
    >>> ftree.export(drawing, picture, format="svg")
    >>> b"highlighted: D1" in picture.getvalue()
    True
    """
    require_model(model)
    request = _Request(
        model=model,
        top=top,
        depth=depth,
        mission_time=mission_time,
        at=at,
        stage=stage,
        colour=colour,
        by_stage=by_stage,
        highlight=highlight,
        cut_set=cut_set,
    )
    kind = kind or _default_kind(request)
    for value, choices in ((kind, Kind), (colour or "none", Colour), (paper, Paper)):
        if value not in get_args(choices):
            names = Names(get_args(choices))
            raise UsageError(Message('"{value}" is not one of {names}.', value=value, names=names))
    if conflict := next(_conflicts(request, kind), None):
        raise UsageError(conflict)
    if kind == "blocks":
        drawing = rbd_drawing(request.snapshot(), depth)
    elif kind == "states":
        drawing = state_graph_drawing(request.snapshot())
    elif kind == "event-tree":
        drawing = _event_tree_drawing(request)
    else:
        drawing = _tree_drawing(request, kind)
    return replace(drawing, paper=paper)


def _default_kind(request: _Request) -> Kind:
    model = request.model
    if model.system and model.system.top and not request.has_tree_options:
        return "blocks"
    names_gates = request.top is not None or request.by_stage or request.stage is not None
    return "event-tree" if model.scenarios.trees and not names_gates else "fault"


def _conflicts(request: _Request, kind: Kind) -> Iterator[Text]:
    """Yield a message for each option that is wrong, or that would do nothing."""
    has_depth = request.depth is not None
    has_highlight = request.highlight is not None
    if request.depth is not None and request.depth < 1:
        yield Message("The depth must be at least 1, not {depth}.", depth=request.depth)
    if (request.by_stage or request.colour == "level") and not request.model.stages:
        yield Message("The model has no stages, so it has no levels and cannot be drawn by stage.")
    if kind == "bdd" and (has_depth or has_highlight or request.cut_set is not None):
        yield Message("A BDD has no gates to cut off or to highlight.")
    if request.cut_set is not None and (has_highlight or request.by_stage):
        yield Message(
            "The rank of a cut set belongs to one top event. Give {cut_set} alone, or name the "
            "events with {highlight}.",
            cut_set=Option("cut-set"),
            highlight=Option("highlight"),
        )
    if request.by_stage and (request.top is not None or request.stage is not None):
        yield Message(
            "{by_stage} draws the top event of every stage. Leave out {top} and {stage}.",
            by_stage=Option("by-stage", True),
            top=Option("top"),
            stage=Option("stage"),
        )
    if kind in ("blocks", "states") and (
        request.has_tree_options or (kind == "states" and has_depth)
    ):
        yield Message(
            "An option that you gave is for a fault tree, and does nothing for {kind}.",
            kind=Option("kind", kind),
        )
    if kind == "event-tree" and (request.has_tree_options or has_depth):
        yield Message(
            "An event tree has no gates to cut off, colour or highlight. Choose a sequence or a "
            "gate with {option}.",
            option=Option("top"),
        )


def _event_tree_drawing(request: _Request) -> Drawing:
    analysis = analyze(
        request.model,
        top=request.top,
        mission_time=request.mission_time,
        at=request.at,
        stage=request.stage,
        only="probability",
    )
    drawing = event_trees_of(analysis)
    if drawing is None:
        raise UsageError(Message("There is no event tree to draw."))
    return replace(drawing, warnings=analysis.warnings)


def _tree_drawing(request: _Request, kind: Kind) -> Drawing:
    """Return fault trees, success trees or BDDs: in one section, or in one for each stage."""
    model, limits, whole = request.model, Limits(), request.snapshot()
    colour = request.colour or ("level" if model.stages and kind != "bdd" else "none")
    sections, warnings, highlighted = [], list[Problem](), list[str]()
    for stage in model.stages if request.by_stage else [None]:
        part = replace(request, stage=stage.name) if stage else request
        snapshot = part.snapshot() if stage else whole
        needs_result = colour == "importance" or request.cut_set is not None
        result = _result_of(part, snapshot) if needs_result else None
        if result and request.cut_set is not None:
            highlighted = _cut_set_events(result, request.cut_set)
        else:
            highlighted = _named_events(model, request.highlight)
        with limits.timed():
            if kind == "bdd":
                roots = bdd_nodes(snapshot, limits)
            else:
                sets = [highlighted] if highlighted else []
                roots = tree_nodes(snapshot, limits, request.depth, kind == "success", sets)
            annotate_nodes(roots, snapshot, result, limits, is_fault_tree=kind == "fault")
        if colour == "importance" and result and result.probability is None:
            raise UsageError(
                Message("Colouring by importance needs a probability for every event.")
            )
        sections.append(Section(_stage_title(stage), roots))
        warnings += snapshot.warnings
    all_roots = [root for section in sections for root in section.roots]
    warnings += _tree_warnings(model, kind, all_roots, highlighted)
    return Drawing(
        model=whole.tree,
        snapshot=replace(whole, stage=None) if request.by_stage else whole,
        sections=tuple(sections),
        kind=kind,
        colour=colour,
        highlight=" ".join(highlighted),
        warnings=english_texts(warnings),
    )


def _stage_title(stage: Stage | None) -> Text | str:
    if stage is None:
        return ""
    if stage.label:
        return Message("Stage {name}: {label}", name=stage.name, label=stage.label)
    return Message("Stage {name}", name=stage.name)


def _result_of(request: _Request, snapshot: Snapshot) -> Result:
    result, *others = analyze(
        request.model,
        top=[target.key for target in snapshot.targets],
        mission_time=request.mission_time,
        at=request.at,
        stage=request.stage,
        exact=True,
    ).results
    if others:
        raise UsageError(
            Message(
                "Importance and cut sets belong to one top event. Choose one of {tops}.",
                tops=Names(snapshot.tops),
            )
        )
    return result


def _named_events(model: Model, events: Iterable[str | Event] | None) -> list[str]:
    """Return the names of the events. One string may list several, such as "K8,D2"."""
    names = []
    for event in [events] if isinstance(events, str | Event) else [] if events is None else events:
        text = event if isinstance(event, str) else event.name
        names += [text] if text in model.basic_events else text.replace(",", " ").split()
    for name in names:
        if name not in model.basic_events:
            message = Message('The model has no basic event "{name}" to highlight.', name=name)
            raise UsageError(sentences(message, Speller(model.basic_events).suggest(name)))
    return names


def _cut_set_events(result: Result, rank: int) -> list[str]:
    assert result.cut_sets is not None
    if not 1 <= rank <= result.cut_sets.count:
        raise UsageError(
            Message(
                "There is no cut set of rank {rank}. The number of cut sets is {total:,}.",
                rank=rank,
                total=result.cut_sets.count,
            )
        )
    return list(result.cut_sets.top(rank)[-1].events)


def _tree_warnings(
    model: Model, kind: Kind, roots: Sequence[Node], highlighted: Sequence[str]
) -> Iterator[Problem]:
    if highlighted and not any(root.highlights for root in roots):
        message = Message(
            "The highlighted events do not cause the top event: {events}.",
            events=Names(highlighted),
        )
        yield warning(message, code="highlight-not-a-cause")
    if any(substitution.source for substitution in model.substitutions):
        message = Message(
            "The numbers in the diagram do not include the substitutions that rewrite cut sets."
        )
        yield warning(message, code="diagram-without-substitutions")
    named = (node for node in nodes_under(roots) if node.name and node.kind != "house")
    unknown_kinds = {node.kind for node in named if node.probability is None}
    # If a basic event lacks data, that is the cause, and the diagram shows it.
    if kind != "bdd" and unknown_kinds and unknown_kinds <= {"gate", "cut off"}:
        message = Message(
            "The largest gates show no probability. {command} gives it.",
            command=Command("analyze", Option("top")),
        )
        yield warning(message, code="gate-too-large-to-show")
