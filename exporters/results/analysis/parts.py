"""The parts of an analysis that Jupyter shows by themselves: a result, its sets, its rankings."""

from typing import Any

from ftree.analysis.fault_tree.importance import EventImportance, Ranked
from ftree.analysis.fault_tree.results import Result
from ftree.engines.boolean.cut_sets import MinimalSets, Truncation
from ftree.messages import Message, Text

from ...report.blocks import Content, Paragraph, Report, ReportOptions
from ...report.formatting import whole
from .answer import paged_answer
from .importance import importance_table, subsystem_table
from .labels import SET_TITLES
from .set_tables import set_table


def report(part: Result | MinimalSets | Ranked[Any, Any], options: ReportOptions) -> Report:
    """Return a report with one section, which has no title."""
    contents: list[Content]
    if isinstance(part, Result):
        contents = paged_answer(part, options, None, Truncation())
    elif isinstance(part, MinimalSets):
        title = _first_rows_title(SET_TITLES[part.kind], part.count, options)
        contents = [set_table(part, None, options.most_rows, options, title) or Paragraph(title)]
    elif all(isinstance(row, EventImportance) for row in part.values()):
        title = _first_rows_title(Message("Importance"), len(part), options)
        contents = [importance_table(part, options.most_rows, options, title) or Paragraph(title)]
    else:
        contents = [subsystem_table(part.values(), options)]
    report = Report("", "", options)
    report.add("", contents)
    return report


def _first_rows_title(title: Text, total: int, options: ReportOptions) -> Text:
    if options.most_rows is None or total <= options.most_rows:
        return Message("{title}: {total}", title=title, total=whole(total))
    return Message(
        "{title}: the first {listed:,} of {total}",
        title=title,
        listed=options.most_rows,
        total=whole(total),
    )
