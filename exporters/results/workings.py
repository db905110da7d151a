"""Requirements and their verdicts, and the workings of time redundancy and of the hand methods."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ftree.analysis.fault_tree.results import Result, TimeRedundancy
from ftree.messages import Message

from ..report.blocks import (
    Block,
    Cell,
    Column,
    Fact,
    Facts,
    Paragraph,
    Row,
    Section,
    Table,
    number_column,
    table,
    text_column,
)
from ..report.data_table import DataTable, attribute_table
from ..report.document import Document, attributes
from ..report.formatting import Words, near_one, span

if TYPE_CHECKING:
    from ftree.analysis.common.requirements import Requirement
    from ftree.analysis.hand_methods.steps import Explanation, Step

_REQUIREMENT_KEYS = ("requirement", "of", "value", "interval", "verdict")
_VERDICT_CELLS = {
    "met": Cell(Message("met"), fill="#d9efe3"),
    "not met": Cell(Message("not met"), fill="#f8cbb0"),
    "undecided": Cell(Message("undecided"), fill="#fff3d6"),
}


def requirement_documents(requirements: Sequence[Requirement]) -> Iterator[Document]:
    """Return the JSON objects of requirements."""
    return (attributes(requirement, _REQUIREMENT_KEYS) for requirement in requirements)


def requirement_data_table(requirements: Sequence[Requirement]) -> DataTable:
    """Return the data table of requirements."""
    return attribute_table(requirements, _REQUIREMENT_KEYS)


def requirement_table(rows: Sequence[Requirement]) -> Table | None:
    """Return a table of requirements with their verdicts, or None if there is none."""
    intervals = (span(row.interval, 7) if row.interval else "" for row in rows)
    return table(
        text_column("requirement", Message("Requirement"), (row.requirement for row in rows)),
        text_column("of", Message("Of"), (row.of for row in rows)),
        number_column("value", Message("Value"), (_required_value(row.value) for row in rows)),
        text_column("interval", Message("Judged on"), intervals),
        text_column("verdict", Message("Verdict"), (_VERDICT_CELLS[row.verdict] for row in rows)),
    )


def _required_value(value: float | None) -> str:
    return near_one(value) if value is None or value <= 1 else f"{value:.6g}"


def working_sections(result: Result) -> list[Section]:
    """Return a section for time redundancy, and one for each hand method that was asked for."""
    sections = []
    if result.time_redundancy:
        sections.append(_time_redundancy_section(result.time_redundancy, result.reliability))
    return [*sections, *map(_explanation_section, result.explanations)]


def _time_redundancy_section(working: TimeRedundancy, reliability: float | None) -> Section:
    allowed_outage = Message("{hours} h", hours=f"{working.max_interruption:g}")
    repair_rate = Message("{rate:.6g} /h = sum(l) / sum(l / mu)", rate=working.mean_repair_rate)
    facts: list[Fact] = [
        (Message("Outage allowed, ti"), allowed_outage),
        (Message("No failure, P0"), f"{near_one(working.no_failure)} = exp(-T sum(l))"),
        (Message("Mean repair rate, m"), repair_rate),
        (Message("Repaired in time, Pr"), f"{near_one(working.ridden_through)} = 1 - exp(-m ti)"),
    ]
    if working.other_parts < 1:
        facts.append((Message("The other parts"), near_one(working.other_parts)))
    by_design = Message("{value}, from P0 + (1 - P0) Pr", value=near_one(reliability))
    strict = Message("{value}, from exp(-T sum(l exp(-mu ti)))", value=near_one(working.strict))
    facts += [(Message("Reliability"), by_design), (Message("Strict reliability"), strict)]
    caution = Message(
        "The design method ignores every outage after a first short one. The strict figure "
        "counts each long outage. Cut sets and importance use the probability of being down at "
        "the end."
    )
    return Section(Message("Time redundancy"), [Facts(facts), Paragraph(caution)])


def _explanation_section(explanation: Explanation) -> Section:
    blocks: list[Block] = []
    for step in explanation.steps:
        blocks.append(Paragraph(step.text))
        if step.rows:
            blocks.append(_step_table(step))
    return Section(explanation.title, blocks)


def _step_table(step: Step) -> Table:
    columns = []
    for index, title in enumerate(step.columns):
        has_numbers_only = all(_is_number(row[index]) for row in step.rows)
        columns.append(Column(f"cell-{index + 1}", title, "right" if has_numbers_only else "left"))
    return Table("", columns, [Row([_step_cell(value) for value in row]) for row in step.rows])


def _is_number(value: Words | float) -> bool:
    """Return whether a cell of a step is a number. A percentage comes already formatted."""
    return value.endswith("%") if isinstance(value, str) else not isinstance(value, Words)


def _step_cell(value: Words | float) -> Cell | Words:
    return value if isinstance(value, Words) else Cell(near_one(value), value)
