"""The context in which the sections of one top event are built."""

from collections.abc import Iterable
from typing import NamedTuple

from ftree.analysis.fault_tree.results import Analysis, Result
from ftree.messages import Joined

from ...report.blocks import Content, Diagram, Report, ReportOptions
from ...report.formatting import Words


class Detail(NamedTuple):
    """One result that a report shows in detail.

    `diagram` is the one that table rows highlight. If the report details `several` results, the
    titles on pages name the result, since they also stand in the table of contents.
    """

    report: Report
    options: ReportOptions
    analysis: Analysis
    result: Result
    diagram: Diagram | None
    several: bool

    def add(self, title: Words, contents: Iterable[Content], summary: Words | None = None) -> None:
        """Add a minor section about this result."""
        if self.several and self.options.is_paged:
            title = Joined([title, self.result.target.key], ": ")
        self.report.add(title, contents, summary=summary, is_minor=True)
