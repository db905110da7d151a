"""Tables of cut sets, path sets and prime implicants."""

from collections.abc import Iterator, Sequence

from ftree.domain.model import Model
from ftree.engines.boolean.cut_sets import MinimalSet, MinimalSets
from ftree.messages import Message, Option, Text, sentences

from ...report.blocks import (
    MOST_ROWS,
    Cell,
    Column,
    Diagram,
    LeftOut,
    ReportOptions,
    Row,
    Selection,
    Table,
    number,
    number_column,
    table,
    text_column,
)
from ...report.formatting import Words, percent, probability, set_members
from .labels import first_sets_note, sets_of_top

_EMPTY_SET = Message("(the empty set)")
# A larger set is shown without the labels of its events.
_LARGEST_SET_DESCRIBED = 4


def set_table(
    sets: MinimalSets,
    model: Model | None,
    count: int | None,
    options: ReportOptions,
    title: Words = "",
    diagram: Diagram | LeftOut | None = None,
    has_probabilities: bool = True,
) -> Table | None:
    """Return a table of the first `count` sets, or None if that is no set.

    On the screen the rows are a stream, so `count` may be None for all. On pages, a row highlights
    its set in the `diagram`.
    """
    if count == 0 or not sets.count:
        return None
    if not options.is_paged:
        return _streamed_table(sets, model, count, title, has_probabilities)
    rows = sets.top(MOST_ROWS if count is None else count)
    selections = []
    if isinstance(diagram, Diagram):
        traced_sets = diagram.traced_sets if sets.kind == "cut set" else 0
        selections = [
            Selection(diagram.key, row.events, index if index < traced_sets else None)
            for index, row in enumerate(rows)
        ]
    return _sortable_table(rows, model, title, selections)


def _sortable_table(
    rows: Sequence[MinimalSet], model: Model | None, title: Words, selections: Sequence[Selection]
) -> Table | None:
    ranks = (Cell(str(rank), rank) for rank in range(1, len(rows) + 1))
    probabilities = (number(row.probability, probability) for row in rows)
    return table(
        number_column("rank", Message("Rank"), ranks),
        text_column("events", Message("Events"), (set_members(row) or _EMPTY_SET for row in rows)),
        text_column(
            "description", Message("Description"), (set_labels(model, row) for row in rows)
        ),
        number_column("order", Message("Order"), (Cell(str(row.order), row.order) for row in rows)),
        number_column("probability", Message("Probability"), probabilities),
        number_column("share", Message("Share"), share_cells([row.share for row in rows])),
        title=title,
        selections=selections,
    )


def share_cells(shares: Sequence[float | None]) -> list[Cell]:
    """Return cells with percentages. The largest share has a bar across its whole cell."""
    largest = max((share or 0 for share in shares), default=0)
    return [number(share, percent, share / largest if share else None) for share in shares]


def set_labels(model: Model | None, minimal_set: MinimalSet) -> str:
    """Return the labels of the events of a small set."""
    if model is None or len(minimal_set.events) > _LARGEST_SET_DESCRIBED:
        return ""
    return "; ".join(filter(None, (model.basic_events[name].label for name in minimal_set.events)))


def _streamed_table(
    sets: MinimalSets, model: Model | None, count: int | None, title: Words, has_probabilities: bool
) -> Table:
    """Return a table of plain strings, which are the fastest to write by the million."""
    has_shares = has_probabilities and sets.kind != "path set"
    columns = [Column("rank", Message("Rank"))]
    if has_probabilities:
        columns.append(Column("probability", Message("Probability")))
    if has_shares:
        columns.append(Column("share", Message("Share")))
    columns.append(Column("events", Message("Events"), "left"))

    def rows() -> Iterator[Row]:
        for rank, minimal_set in enumerate(sets.first(count), 1):
            cells: list[Words] = [str(rank)]
            if has_probabilities:
                cells.append(probability(minimal_set.probability))
            if has_shares:
                cells.append(percent(minimal_set.share))
            members = set_members(minimal_set)
            if len(minimal_set.events) == 1 and not minimal_set.negated:
                members = f"{members:<4}  {set_labels(model, minimal_set)}"
            cells.append(members or _EMPTY_SET)
            yield Row(cells)

    return Table(title, columns, rows())


def unlisted_sets(
    sets: MinimalSets, subject: Words, options: ReportOptions, has_probabilities: bool = True
) -> LeftOut | None:
    """Return a note on the sets that the report does not list, if there are any.

    `subject` is the name of the top event, or a `Text` that is the whole title of these sets.
    """
    listed = options.most_rows
    if listed is None or sets.count <= listed:
        return None
    if options.is_paged:
        title = subject if isinstance(subject, Text) else sets_of_top(sets, subject)
        return LeftOut(_note_for_pages(sets, title, listed))
    if listed == 0:
        return None
    if has_probabilities:
        shown = Message("These are the {listed:,} most probable.", listed=listed)
    else:
        shown = Message("These are the {listed:,} smallest.", listed=listed)
    advice = Message(
        "For more, raise {option} or use {all}.", option=Option("list"), all=Option("list", "all")
    )
    return LeftOut(sentences(shown, advice))


def _note_for_pages(sets: MinimalSets, title: Text, listed: int) -> Text:
    share = sum(minimal_set.share or 0 for minimal_set in sets.first(listed))
    return sentences(
        first_sets_note(title, sets, listed),
        Message("They are {share} of the sum.", share=percent(share)) if share else None,
        Message("This report can list up to {most:,}, and CSV all of them.", most=MOST_ROWS),
    )
