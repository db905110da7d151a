"""The part of a timeline's report that shows how the importance of the events changes."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise

from ftree.analysis.fault_tree.importance import Significance, ranks_of
from ftree.analysis.phased_mission.results import Ranking, Timeline
from ftree.domain.model import Model
from ftree.messages import Joined, Message, PluralMessage, Text, sentences

from ...report.blocks import (
    Cell,
    Content,
    FilledColumn,
    LeftOut,
    Paragraph,
    ReportOptions,
    Table,
    number,
    number_column,
    table,
    text_column,
)
from ...report.formatting import UNDEFINED, Words, probability
from ..cells import ARROWS, transition
from ..shared import significance_cell
from .charts import leading_events_plot
from .dates import moment_text

_LEADING_EVENTS = 5
_MOST_EVENTS_IN_MATRIX = 200
_MOST_LEVEL_CHANGES = 20
_NO_BREAK_SPACE = "\xa0"


def ranking_contents(timeline: Timeline, options: ReportOptions) -> Iterator[Content]:
    """Yield a table of the moments of ranking. Pages add a chart and the rank of every event."""
    if options.is_paged:
        yield leading_events_plot(timeline)
        yield _moment_table(timeline, title=Message("The moments"))
        yield from _rank_matrix(timeline)
    else:
        yield _moment_table(timeline)
        elsewhere = Message(
            "JSON and CSV give the rank, class and level of every event at each of these times."
        )
        yield Paragraph(elsewhere, "note")
        yield from _level_changes(timeline)


def _moment_table(timeline: Timeline, title: Words = "") -> Table | None:
    rankings = timeline.rankings
    counts = [Counter(row.significance for row in r.importance.values()) for r in rankings]
    class_titles: dict[Significance, Text] = {
        "high": Message("High"),
        "medium": Message("Medium"),
        "low": Message("Low"),
    }
    class_columns = [
        number_column(name, class_title, (Cell(str(c[name]), c[name]) for c in counts))
        for name, class_title in class_titles.items()
    ]
    caption: Text = Message(
        "High, Medium and Low count the events in each significance class. "
        "The leading events have the highest Fussell-Vesely."
    )
    if timeline.stages:
        caption = sentences(caption, Message("Q and the ranks are for a failure in any stage."))
    numbers = range(1, len(rankings) + 1)
    moments = (Cell(_moment(r, timeline.model), r.time) for r in rankings)
    return table(
        number_column("number", Message("No."), (Cell(str(n), n) for n in numbers), only="pages"),
        text_column("time", Message("Time"), moments),
        number_column("q", Message("Q"), (number(r.probability, probability) for r in rankings)),
        *class_columns,
        text_column("leaders", Message("Leading events"), map(_leading_events, rankings)),
        title=title,
        caption=caption,
    )


def _moment(ranking: Ranking, model: Model) -> Words:
    """Return the time of a ranking, and on which side of any changes it lies."""
    time, changes = moment_text(ranking.time, model), ranking.changes
    if ranking.side is None:
        return time
    if ranking.side == "before":
        if len(changes) == 1:
            return Message("{time}, before {change}", time=time, change=changes[0])
        return PluralMessage(
            "{time}, before {count} change",
            "{time}, before {count:,} changes",
            len(changes),
            time=time,
        )
    if len(changes) == 1:
        return Message("{time}, after {change}", time=time, change=changes[0])
    return PluralMessage(
        "{time}, after {count} change", "{time}, after {count:,} changes", len(changes), time=time
    )


def _leading_events(ranking: Ranking) -> str:
    leaders = ranking.importance.top(_LEADING_EVENTS)
    return " ".join(row.event for row in leaders if row.fussell_vesely)


def _rank_matrix(timeline: Timeline) -> Iterator[Content]:
    """Yield a table with a row for each event and a column for each moment, the best rank first."""
    rankings = timeline.rankings
    ranks_by_moment = [ranks_of(ranking.importance) for ranking in rankings]
    best_ranks: dict[str, int] = {}
    for ranks in reversed(ranks_by_moment):
        for event, rank in ranks.items():
            best_ranks[event] = min(rank, best_ranks.get(event, rank))
    events = sorted(best_ranks, key=best_ranks.__getitem__)[:_MOST_EVENTS_IN_MATRIX]

    columns: list[FilledColumn] = [text_column("event", Message("Event"), events)]
    for moment, (ranking, ranks) in enumerate(zip(rankings, ranks_by_moment, strict=True), 1):
        cells = (_rank_cell(event, ranking, ranks) for event in events)
        columns.append(number_column(f"moment_{moment}", str(moment), cells))
    if timeline.stages:
        histories = (_level_history(event, rankings) for event in events)
        columns.append(number_column("level", Message("Level"), histories))
    yield table(
        *columns,
        title=Message("The rank of each event at those moments"),
        caption=Message(
            "A dark cell means high significance, a light one medium, a white one low."
        ),
    )
    if len(events) < len(best_ranks):
        yield LeftOut(
            Message(
                "Ranks over time are shown for {shown} of the {total:,} events. XLSX has them all.",
                shown=len(events),
                total=len(best_ranks),
            )
        )


def _rank_cell(event: str, ranking: Ranking, ranks: Mapping[str, int]) -> Cell:
    if event not in ranks:
        return Cell(UNDEFINED)
    fill = significance_cell(ranking.importance[event].significance).fill
    return Cell(str(ranks[event]), ranks[event], fill=fill)


def _level_history(event: str, rankings: Sequence[Ranking]) -> str:
    """Return the levels that an event passes through, without repeats."""
    levels = [r.importance[event].level for r in rankings if event in r.importance]
    return f" {ARROWS['pages']} ".join(str(level) for level, _ in groupby(levels))


def _level_changes(timeline: Timeline) -> Iterator[Paragraph]:
    """Yield a sentence for each moment at which some events have a new level."""
    for earlier, later in pairwise(timeline.rankings):
        old_levels = {event: row.level for event, row in earlier.importance.items()}
        moved = [row for row in later.importance.values() if row.level != old_levels.get(row.event)]
        if not moved:
            continue
        events: Text = Joined(
            _level_change(row.event, old_levels.get(row.event), row.level)
            for row in moved[:_MOST_LEVEL_CHANGES]
        )
        if len(moved) > _MOST_LEVEL_CHANGES:
            omitted = len(moved) - _MOST_LEVEL_CHANGES
            events = Message("{names} and {number:,} more", names=events, number=omitted)
        time = moment_text(later.time, timeline.model)
        text = Message("New levels at {time}: {events}", time=time, events=events)
        yield Paragraph(text, "note")


def _level_change(event: str, old_level: int | None, new_level: int | None) -> Text:
    """Return a text such as "pump (1 -> 2)", which is never split across lines."""
    levels = transition(old_level, new_level, "screen", space=_NO_BREAK_SPACE)
    return Joined([event, _NO_BREAK_SPACE, "(", levels, ")"], "")
