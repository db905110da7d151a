"""The report of an analysis: which results it details, and the order of its sections."""

from collections.abc import Sequence

from ftree.analysis.common.measures import Measure
from ftree.analysis.fault_tree.results import Analysis, ConsequenceResult, CrossCheck, Result
from ftree.domain.model import Model
from ftree.messages import Message, Option, Text

from ...report.blocks import (
    Cell,
    Diagram,
    Fact,
    Facts,
    FilledColumn,
    LeftOut,
    Paragraph,
    Report,
    ReportOptions,
    Table,
    diagram,
    number,
    number_column,
    table,
    text_column,
)
from ...report.formatting import UNDEFINED, Words, probability, whole
from ..measures import is_timeless, period_text
from ..shared import frequency_cell, method_label, method_with_interval, named
from ..workings import requirement_table, working_sections
from .answer import paged_answer, screen_answer
from .detail import Detail
from .importance import add_importance
from .labels import SEQUENCES_NOTE, result_title
from .sets import add_sets
from .uncertainty import add_uncertainty

_MOST_RESULTS_ON_SCREEN = 10
# A block diagram, or the event trees, may use this part of the pages for diagrams.
_MINOR_PAGE_SHARE = 3
# A browser sorts by floating-point numbers, and a count can be larger than any of them.
_LARGEST_SORT_VALUE = 10**300
_CHECK_STATUSES = {
    "agrees": Message("agrees"),
    "disagrees": Message("disagrees"),
    "too large": Message("too large"),
}


def report(analysis: Analysis, options: ReportOptions) -> Report:
    """Return an overview if there are several results, then the details of the main ones."""
    model = analysis.model
    report = Report(Message("Fault-tree analysis"), model.label or model.name, options)
    if options.is_paged:
        detailed, omission = _results_for_pages(analysis)
    else:
        detailed, omission = _results_for_screen(analysis, options)
    has_overview = len(analysis.results) > 1
    if has_overview:
        results = _most_probable_first(analysis.results) if options.is_paged else analysis.results
        report.add(Message("Results"), [_overview(results, analysis), omission])
        _add_consequences(report, analysis.consequences)
        illustration = options.illustration("event trees")
        paths = diagram("paths", Message("The paths"), illustration, _MINOR_PAGE_SHARE)
        report.add(Message("Event trees"), [paths])
    for index, result in enumerate(detailed):
        detail = Detail(report, options, analysis, result, None, several=len(detailed) > 1)
        if options.is_paged:
            _add_to_pages(detail, f"tree{index}", len(detailed))
        else:
            _add_to_screen(detail)
    if not has_overview:
        _add_consequences(report, analysis.consequences)
    report.add(Message("Requirements"), [requirement_table(analysis.requirements)], only="screen")
    return report


def _most_probable_first(results: Sequence[Result]) -> list[Result]:
    return sorted(results, key=lambda result: -(_main_probability(result) or 0))


def _main_probability(result: Result) -> float | None:
    has_leading_mean = result.mean_leads and result.mean_probability is not None
    return result.mean_probability if has_leading_mean else result.probability


def _results_for_pages(analysis: Analysis) -> tuple[Sequence[Result], LeftOut | None]:
    """Return the results to show in detail, and a note if those are not all."""
    # This import is slow, and the screen does not need it.
    from ftree.analysis.diagrams.illustrations import illustrated_results

    detailed = illustrated_results(analysis)
    if len(detailed) == len(analysis.results):
        return detailed, None
    note = Message(
        "Only the {shown} most probable of the {total:,} results are shown in detail. Choose "
        "others with {option}.",
        shown=len(detailed),
        total=len(analysis.results),
        option=Option("top"),
    )
    return detailed, LeftOut(note)


def _results_for_screen(
    analysis: Analysis, options: ReportOptions
) -> tuple[Sequence[Result], LeftOut | None]:
    """Return the results to show in detail, and a note if some details are left out."""
    results = analysis.results
    if analysis.snapshot.sequences and len(results) > 1 and results[0].cut_sets is None:
        # The overview already says everything about the other results.
        return [result for result in results if result.uncertainty or result.cross_check], None
    if len(results) <= _MOST_RESULTS_ON_SCREEN or options.to_file or options.listed is None:
        return results, None
    note = Message(
        "The {shown} most probable follow. For others, use {option}, or write a file.",
        shown=_MOST_RESULTS_ON_SCREEN,
        option=Option("top"),
    )
    return _most_probable_first(results)[:_MOST_RESULTS_ON_SCREEN], LeftOut(note)


def _add_to_screen(detail: Detail) -> None:
    result = detail.result
    answer = screen_answer(result, detail.analysis.model)
    if result.kind == "sequence" and len(detail.analysis.results) == 1:
        answer.append(Paragraph(SEQUENCES_NOTE))
    detail.report.add(named(result_title(result), result.label), answer)
    if result.uncertainty:
        add_uncertainty(detail, result.uncertainty)
    _add_causes(detail)
    _add_workings(detail)


def _add_to_pages(detail: Detail, diagram_key: str, detailed_count: int) -> None:
    analysis, result, options = detail.analysis, detail.result, detail.options
    top = result.target.key
    blocks = diagram(
        f"{diagram_key}-blocks",
        Message("The block diagram"),
        options.illustration("block diagram", top),
        _MINOR_PAGE_SHARE,
    )
    tree = diagram(
        diagram_key,
        Message("The tree of {top}", top=top),
        options.illustration("fault tree", top),
        detailed_count,
    )
    diagrams = (block for block in (blocks, tree) if isinstance(block, Diagram))
    detail = detail._replace(diagram=next(diagrams, None))
    detail.report.add(
        result_title(result) if detail.several else Message("The answer"),
        paged_answer(result, options, analysis.model, analysis.truncation, detail.diagram),
    )
    requirements = [requirement for requirement in analysis.requirements if requirement.of == top]
    detail.add(Message("Requirements"), [requirement_table(requirements)])
    _add_workings(detail)
    if result.uncertainty:
        add_uncertainty(detail, result.uncertainty)
    detail.add(Message("The system"), [blocks])
    detail.add(Message("The tree"), [tree])
    _add_causes(detail)


def _add_workings(detail: Detail) -> None:
    for section in working_sections(detail.result):
        detail.add(section.title, section.blocks)


def _add_causes(detail: Detail) -> None:
    """Add the minimal sets, the importance, and the check of both."""
    for sets in detail.result.listings():
        add_sets(detail, sets)
    add_importance(detail)
    if check := detail.result.cross_check:
        title = Message("Cross-check with pyeda")
        detail.add(title, [_findings(check)], _CHECK_STATUSES[check.status])


def _findings(check: CrossCheck) -> Facts:
    groups: list[tuple[Text, Sequence[Words]]] = [
        (Message("DISAGREES"), check.disagreements),
        (Message("Verified"), check.verified),
        (Message("Not checked"), check.not_checked),
    ]
    facts: list[Fact] = [(term, finding) for term, findings in groups for finding in findings]
    return Facts(facts)


def _overview(results: Sequence[Result], analysis: Analysis) -> Table | None:
    initiating_events = (result.initiating_event or "" for result in results)
    probabilities = (_probability_cell(result.probability) for result in results)
    methods = (
        "" if result.probability is None else method_with_interval(result.method, result.interval)
        for result in results
    )
    frequencies = (frequency_cell(result.frequency, result.frequency_unit) for result in results)
    has_sequences = any(result.kind == "sequence" for result in results)
    model = analysis.model
    is_timed = not is_timeless(model)
    return table(
        text_column("name", Message("Name"), (result.name for result in results)),
        text_column("initiating-event", Message("Initiating event"), initiating_events),
        *_mean_columns(results),
        number_column("probability", Message("Probability"), probabilities),
        text_column(
            "measure",
            Message("What it is"),
            (_meaning(result, model, is_timed) for result in results),
        ),
        text_column("method", Message("Method"), methods),
        number_column("frequency", Message("Frequency"), frequencies),
        number_column("cut-sets", Message("Cut sets"), map(_cut_set_count, results)),
        text_column("description", Message("Description"), (result.label for result in results)),
        caption=SEQUENCES_NOTE if has_sequences else "",
    )


def _meaning(result: Result, model: Model, is_timed: bool) -> Words:
    if result.probability is None or not is_timed:
        return ""
    period = period_text(result.time, model)
    if result.kind == "gate" and result.measure == Measure.UNRELIABILITY:
        return Message("at least once in {period}", period=period)
    return Message("at the end of {period}", period=period)


def _mean_columns(rows: Sequence[Result] | Sequence[ConsequenceResult]) -> list[FilledColumn]:
    """Return the columns of the averages over the mission. A table drops them if they are empty."""
    probabilities = (_probability_cell(row.mean_probability) for row in rows)
    frequencies = (frequency_cell(row.mean_frequency, row.frequency_unit) for row in rows)
    return [
        number_column("mean-probability", Message("Mean probability"), probabilities),
        number_column("mean-frequency", Message("Mean frequency"), frequencies),
    ]


def _probability_cell(value: float | None) -> Cell:
    return number(value, lambda shown: probability(shown, 6))


def _cut_set_count(result: Result) -> Cell:
    """Return the number of cut sets, with a plus sign if there may be more."""
    if result.cut_sets is None:
        return Cell(UNDEFINED)
    text: Words = whole(result.cut_sets.count)
    if not result.cut_sets.complete:
        text = Message("{number}+", number=text)
    return Cell(text, min(result.cut_sets.count, _LARGEST_SORT_VALUE))


def _add_consequences(report: Report, rows: Sequence[ConsequenceResult]) -> None:
    if not rows:
        return
    sequence_counts = (str(len(row.sequences)) for row in rows)
    sequence_names = (", ".join(row.sequences) for row in rows)
    probabilities = (_probability_cell(row.probability) for row in rows)
    frequencies = (frequency_cell(row.frequency, row.frequency_unit) for row in rows)
    sums = table(
        text_column("name", Message("Name"), (row.name for row in rows)),
        number_column("sequence-count", Message("Sequences"), sequence_counts, only="screen"),
        text_column("sequences", Message("Sequences"), sequence_names, only="pages"),
        *_mean_columns(rows),
        number_column("probability", Message("Probability"), probabilities),
        number_column("frequency", Message("Frequency"), frequencies),
        text_column("method", Message("Method"), (method_label(row.method) for row in rows)),
        text_column("description", Message("Description"), (row.label for row in rows)),
    )
    summary = Message("the sums over their sequences")
    report.add(Message("Consequences"), [sums], summary=summary, is_minor=True)
