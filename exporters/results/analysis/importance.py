"""The sections on importance: basic events, their levels, and subsystems."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

from ftree.analysis.fault_tree.importance import (
    EventImportance,
    SubsystemImportance,
    Thresholds,
    ranks_of,
)
from ftree.analysis.fault_tree.results import Result
from ftree.domain.model import Model
from ftree.domain.names import natural_sort_key
from ftree.messages import Message, PluralMessage, Text

from ...report.blocks import (
    MOST_ROWS,
    Cell,
    Content,
    Diagram,
    Fact,
    Facts,
    LeftOut,
    Paragraph,
    ReportOptions,
    Selection,
    Table,
    number,
    number_column,
    table,
    text_column,
)
from ...report.formatting import UNDEFINED, Words, figure, percent, probability
from ..shared import significance_cell
from .detail import Detail
from .facts import BIRNBAUM
from .labels import NO_SUBSYSTEM, STRUCTURAL_MEANING, ranking_note
from .set_tables import share_cells

_IN_STAGE, _NOT_IN_STAGE = Cell("●", 1, fill="#fdcf8b"), Cell("·", 0)
# The screen names at least this many events of each level, however short its other lists are.
_FEWEST_NAMES_IN_A_LEVEL = 100

Importance = Mapping[str, EventImportance]


def importance_table(
    importance: Importance,
    count: int | None,
    options: ReportOptions,
    title: Words = "",
    diagram: Diagram | None = None,
) -> Table | None:
    """Return a table of the `count` most important events, without the undefined measures."""
    rows = list(importance.values())[:count]
    ranks = ranks_of(importance)
    rank_cells = (Cell(str(ranks[row.event]), ranks[row.event]) for row in rows)
    labels = [row.label for row in rows]
    shares = share_cells([row.fussell_vesely for row in rows])
    share_title = Message("Fussell-Vesely") if options.is_paged else Message("F-V")
    probabilities = (number(row.probability, probability) for row in rows)
    criticalities = _figures(row.criticality for row in rows)
    # Structural importance is shown only where there are no data for the other measures.
    structural = _figures(row.structural if row.birnbaum is None else None for row in rows)
    classes = (significance_cell(row.significance) for row in rows)
    return table(
        number_column("rank", Message("Rank"), rank_cells, only="pages"),
        text_column("event", Message("Event"), (row.event for row in rows)),
        text_column("description", Message("Description"), labels, only="pages"),
        number_column("probability", Message("Probability"), probabilities),
        number_column("fussell-vesely", share_title, shares),
        number_column("birnbaum", Message("Birnbaum"), _figures(row.birnbaum for row in rows)),
        number_column("raw", Message("RAW"), _figures(row.raw for row in rows)),
        number_column("rrw", Message("RRW"), _figures(row.rrw for row in rows)),
        number_column("criticality", Message("Criticality"), criticalities, only="pages"),
        number_column("structural", Message("Structural"), structural),
        text_column("class", Message("Class"), classes),
        number_column("level", Message("Level"), map(_level_cell, rows)),
        # On the screen, a long label comes last so that it does not push the numbers aside.
        text_column("description", Message("Description"), labels, only="screen"),
        title=title,
        selections=_selections(rows, diagram),
    )


def subsystem_table(
    subsystems: Iterable[SubsystemImportance], options: ReportOptions
) -> Table | None:
    """Return a table of the summed importance of each subsystem."""
    rows = list(islice(subsystems, MOST_ROWS if options.is_paged else None))
    names = (row.subsystem or NO_SUBSYSTEM for row in rows)
    event_counts = (Cell(f"{row.events:,}", row.events) for row in rows)
    shares = (number(row.share, percent, row.share) for row in rows)
    sums = (number(row.fussell_vesely, percent) for row in rows)
    sum_title = Message("Summed Fussell-Vesely") if options.is_paged else Message("Summed F-V")
    criticalities = _figures(row.criticality for row in rows)
    structural = _figures(row.structural if row.share is None else None for row in rows)
    return table(
        text_column("subsystem", Message("Subsystem"), names),
        number_column("events", Message("Events"), event_counts),
        number_column("share", Message("Share of cut sets"), shares),
        number_column("fussell-vesely", sum_title, sums),
        number_column("criticality", Message("Summed criticality"), criticalities),
        number_column("structural", Message("Summed structural"), structural),
    )


def _figures(values: Iterable[float | None]) -> list[Cell]:
    return [number(value, figure) for value in values]


def _level_cell(row: EventImportance) -> Cell:
    return Cell(UNDEFINED if row.level is None else str(row.level), row.level)


def _selections(rows: Sequence[EventImportance], diagram: Diagram | None) -> list[Selection]:
    return [Selection(diagram.key, [row.event]) for row in rows] if diagram else []


def add_importance(detail: Detail) -> None:
    """Add the sections on basic events, levels and subsystems."""
    result, options = detail.result, detail.options
    if result.importance:
        _add_events(detail, result.importance)
        if result.importance.top(1)[0].level is not None:
            _add_levels(detail, result.importance)
    if result.subsystems:
        detail.add(Message("Subsystems"), [subsystem_table(result.subsystems.values(), options)])


def _add_events(detail: Detail, importance: Importance) -> None:
    result, options, thresholds = detail.result, detail.options, detail.analysis.thresholds
    count = MOST_ROWS if options.is_paged else options.listed
    if count == 0:
        return
    is_shortened = count is not None and count < len(importance)
    contents: list[Content]
    if options.is_paged:
        from .charts import importance_bars, importance_map

        contents = [
            importance_bars(result),
            importance_map(list(importance.values())[:count], thresholds),
            importance_table(importance, count, options, Message("Basic events"), detail.diagram),
            _unlisted_events(result.name, len(importance)) if is_shortened else None,
        ]
    else:
        contents = [importance_table(importance, count, options), *_legend(result, thresholds)]
    summary = PluralMessage("{count} basic event", "{count:,} basic events", len(importance))
    if is_shortened:
        summary = PluralMessage(
            "the first {listed:,} of {count} basic event",
            "the first {listed:,} of {count:,} basic events",
            len(importance),
            listed=count,
        )
    title = Message("Approximate importance") if result.fallback else Message("Importance")
    detail.add(title, [ranking_note(result), *contents], summary)


def _unlisted_events(top: str, total: int) -> LeftOut:
    return LeftOut(
        Message(
            "Events of {top}: the tables show {listed:,} of {total:,}. XLSX has them all.",
            top=top,
            listed=MOST_ROWS,
            total=total,
        )
    )


def _legend(result: Result, thresholds: Thresholds) -> list[Content]:
    """Explain the columns on the screen. Pages explain them in the notes on the method."""
    if result.probability is None:
        return [Facts([(Message("Structural"), STRUCTURAL_MEANING)])]
    share = Message("Fussell-Vesely: the share of the cut sets with the event. It sets the rank.")
    raw = Message("How many times the top probability grows if the event is certain.")
    rrw = Message("How many times the top probability falls if the event is impossible.")
    significance = Message(
        "Significance: high if F-V >= {percent:g}% and RAW >= {raw:g}, medium if one is true, "
        "else low.",
        percent=100 * thresholds.fussell_vesely,
        raw=thresholds.raw,
    )
    facts: list[Fact] = [
        (Message("F-V"), share),
        BIRNBAUM,
        (Message("RAW"), raw),
        (Message("RRW"), rrw),
        (Message("Class"), significance),
    ]
    more = Message("JSON and CSV also give criticality, diagnostic and structural importance.")
    return [Facts(facts), Paragraph(more, "note")]


def _add_levels(detail: Detail, importance: Importance) -> None:
    model, options = detail.analysis.model, detail.options
    content: Content
    if options.is_paged:
        content = _stage_matrix(model, importance, detail.diagram)
    else:
        content = _events_by_level(model, importance, options.listed)
    summary = Message("in how many stages an event can take part in a failure")
    detail.add(Message("Levels"), [content], summary)


def _events_by_level(model: Model, importance: Importance, listed: int | None) -> Facts:
    names_by_level: dict[int, list[str]] = defaultdict(list)
    for name in sorted(importance, key=natural_sort_key):
        names_by_level[importance[name].level or 0].append(name)
    facts: list[Fact] = [(Message("Stages"), ", ".join(stage.name for stage in model.stages))]
    for level, names in sorted(names_by_level.items(), reverse=True):
        term: Text = PluralMessage(
            "Level {level}: {count} event",
            "Level {level}: {count:,} events",
            len(names),
            level=level,
        )
        shown_names = names if listed is None else names[: max(listed, _FEWEST_NAMES_IN_A_LEVEL)]
        ending = " ..." if len(shown_names) < len(names) else ""
        facts.append((term, " ".join(shown_names) + ending))
    return Facts(facts)


def _stage_matrix(model: Model, importance: Importance, diagram: Diagram | None) -> Table | None:
    rows = sorted(importance.values(), key=lambda row: -(row.level or 0))[:MOST_ROWS]
    stage_columns = [
        number_column(
            f"stage {stage.name}",
            stage.name,
            (_IN_STAGE if stage.name in (row.stages or ()) else _NOT_IN_STAGE for row in rows),
        )
        for stage in model.stages
    ]
    return table(
        text_column("event", Message("Event"), (row.event for row in rows)),
        text_column("description", Message("Description"), (row.label for row in rows)),
        *stage_columns,
        number_column("level", Message("Level"), map(_level_cell, rows)),
        title=Message("Events by stages"),
        caption=Message(
            "A dot marks a stage in whose minimal cut sets the event appears. The level counts "
            "them."
        ),
        selections=_selections(rows, diagram),
    )
