"""The tables that reports share."""

from collections.abc import Iterable, Mapping, Sequence

from ftree.analysis.comparison import RankChange
from ftree.analysis.fault_tree.importance import EventImportance, SubsystemImportance, ranks_of
from ftree.domain.model import Model
from ftree.engines.boolean.cut_sets import MinimalSet, MinimalSets

from ..diagrams.style import SCALE
from ..report.blocks import Cell, Choice, Report, Table, number, table
from ..report.formatting import figure, percent, probability, set_members, whole
from ..results.shared import moved

MOST_ROWS = 2000
# Only this many sets light their gates as well as their events.
MOST_LIT = 200
CLASSES = {"high": (3, SCALE[3]), "medium": (2, SCALE[2]), "low": (1, "")}
_DESCRIBED = 4


def listed_sets(
    report: Report, sets: MinimalSets, listed: int | None, whose: str
) -> list[MinimalSet]:
    found = sets.top(min(MOST_ROWS, MOST_ROWS if listed is None else listed))
    if len(found) < sets.count:
        share = sum(own.share or 0 for own in found)
        weight = f", {percent(share)} of the sum" if share else ""
        report.left_out.append(
            f"Of the {whole(sets.count)} {sets.kind}s {whose}, the first {len(found):,} are listed"
            f"{weight}. --list gives up to {MOST_ROWS:,} here, and all of them in CSV."
        )
    return found


def described(model: Model | None, events: Sequence[str]) -> str:
    if model is None or len(events) > _DESCRIBED:
        return ""
    return "; ".join(filter(None, (model.basic_events[name].label for name in events)))


def set_table(
    title: str, sets: Sequence[MinimalSet], model: Model | None, tree: str = "", gates: bool = True
) -> Table | None:
    """`tree` is the key of the Tree that a row lights; with its `gates`, by its place."""
    largest = max((found.share or 0 for found in sets), default=0)
    columns: dict[str, list[Cell | str]] = {
        "Rank": [Cell(str(rank), rank) for rank in range(1, len(sets) + 1)],
        "<Events": [set_members(found) or "(the empty set)" for found in sets],
        "<Description": [described(model, found.events) for found in sets],
        "Order": [Cell(str(found.order), found.order) for found in sets],
        "Probability": [number(found.probability, probability) for found in sets],
        "Share": [number(f.share, percent, f.share and f.share / largest) for f in sets],
    }
    bits = [bit if gates and bit < MOST_LIT else None for bit in range(len(sets))]
    choices = [Choice(tree, found.events, bit) for found, bit in zip(sets, bits, strict=True)]
    return table(title, columns, choices if tree else ())


def significance(name: str | None) -> Cell:
    weight, fill = CLASSES.get(name or "", (None, ""))
    return Cell(name or "-", weight, fill=fill)


def importance_table(
    title: str,
    importance: Mapping[str, EventImportance],
    most: int,
    tree: str = "",
    brief: bool = False,
) -> Table | None:
    rows, ranks = list(importance.values())[:most], ranks_of(importance)
    largest = max((row.fussell_vesely or 0 for row in rows), default=0)
    shares = [row.fussell_vesely for row in rows]
    columns: dict[str, list[Cell | str]] = {
        "Rank": [Cell(str(ranks[row.event]), ranks[row.event]) for row in rows],
        "<Event": [row.event for row in rows],
        "<Description": [row.label for row in rows],
        "Probability": [number(row.probability, probability) for row in rows],
        "Fussell-Vesely": [number(share, percent, share and share / largest) for share in shares],
        "RAW": [number(row.raw, figure) for row in rows],
        "RRW": [number(row.rrw, figure) for row in rows],
        "Birnbaum": [number(row.birnbaum, figure) for row in rows],
        "Criticality": [number(row.criticality, figure) for row in rows],
        "Structural": [number(r.structural if r.birnbaum is None else None, figure) for r in rows],
        "<Class": [significance(row.significance) for row in rows],
        "Level": [Cell(moved(row.level, row.level), row.level) for row in rows],
    }
    if brief:
        kept = ("<Event", "<Description", "Fussell-Vesely", "Structural", "RAW")
        columns = {name: columns[name] for name in kept}
    return table(title, columns, [Choice(tree, [row.event]) for row in rows] if tree else ())


def subsystem_table(subsystems: Iterable[SubsystemImportance]) -> Table | None:
    rows = list(subsystems)[:MOST_ROWS]
    columns: dict[str, list[Cell | str]] = {
        "<Subsystem": [row.subsystem or "(none)" for row in rows],
        "Events": [Cell(f"{row.events:,}", row.events) for row in rows],
        "Share of cut sets": [number(row.share, percent, row.share) for row in rows],
        "Summed Fussell-Vesely": [number(row.fussell_vesely, percent) for row in rows],
        "Summed criticality": [number(row.criticality, figure) for row in rows],
        "Summed structural": [number(row.structural, figure) for row in rows if row.share is None],
    }
    return table("Subsystems", columns)


def stage_matrix(
    model: Model, importance: Mapping[str, EventImportance], tree: str
) -> Table | None:
    rows = sorted(importance.values(), key=lambda row: -(row.level or 0))[:MOST_ROWS]
    columns: dict[str, list[Cell | str]] = {
        "<Event": [row.event for row in rows],
        "<Description": [row.label for row in rows],
    }
    for stage in model.stages:
        marks = [stage.name in (row.stages or ()) for row in rows]
        # The space keeps a stage from taking the place of a column of the same name.
        columns[f" {stage.name}"] = [
            Cell("●", 1, fill=SCALE[2]) if m else Cell("·", 0) for m in marks
        ]
    columns["Level"] = [Cell(str(row.level), row.level) for row in rows]
    caption = (
        "A dot marks a stage in whose minimal cut sets the event appears. The level counts them."
    )
    return table("Events by stages", columns, [Choice(tree, [row.event]) for row in rows], caption)


def shift_table(shifts: Sequence[RankChange], tree: str = "") -> Table | None:
    rows = shifts[:MOST_ROWS]
    columns: dict[str, list[Cell | str]] = {
        "<Event": [row.event for row in rows],
        "<Description": [row.label for row in rows],
        "Rank": [Cell(_moved(row.rank_before, row.rank_after), row.rank_after) for row in rows],
        "F-V before": [number(row.fussell_vesely_before, percent) for row in rows],
        "F-V after": [number(row.fussell_vesely_after, percent) for row in rows],
        "<Class": [_moved(row.significance_before, row.significance_after) for row in rows],
        "Level": [Cell(_moved(row.level_before, row.level_after), row.level_after) for row in rows],
    }
    choices = [Choice(tree, [row.event]) for row in rows] if tree else []
    caption = "The largest moves come first. Events that matter equally share a rank."
    return table("Events that changed in rank, class or level", columns, choices, caption)


def _moved(before: object, after: object) -> str:
    return moved(before, after).replace("->", "→")
