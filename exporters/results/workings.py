"""The sections that several reports share: requirements, time redundancy, classical methods."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ftree.analysis.fault_tree.results import Result

from ..report.blocks import Block, Cell, Facts, Paragraph, Row, Section, Table, table
from ..report.formatting import near_one, span

if TYPE_CHECKING:
    from ftree.analysis.common.requirements import Requirement

_FILLS = {"met": "#d9efe3", "not met": "#f8cbb0", "undecided": "#fff3d6"}


def requirement_table(requirements: "Sequence[Requirement]") -> Table | None:
    columns: dict[str, list[Cell | str]] = {
        "<Requirement": [own.requirement for own in requirements],
        "<Of": [own.of for own in requirements],
        "Value": [
            near_one(own.value) if (own.value or 0) <= 1 else f"{own.value:.6g}"
            for own in requirements
        ],
        "<Judged on": [span(own.interval, 7) if own.interval else "" for own in requirements],
        "<Verdict": [Cell(own.verdict, fill=_FILLS[own.verdict]) for own in requirements],
    }
    return table("", columns)


def working_sections(result: Result) -> list[Section]:
    sections = []
    if working := result.time_redundancy:
        facts = [
            ("Outage allowed, ti", f"{working.max_interruption:g} h"),
            ("No failure, P0", f"{near_one(working.no_failure)} = exp(-T sum(l))"),
            ("Mean repair rate, m", f"{working.mean_repair_rate:.6g} /h = sum(l) / sum(l / mu)"),
            ("Repaired in time, Pr", f"{near_one(working.ridden_through)} = 1 - exp(-m ti)"),
            *[("The other parts", near_one(working.other_parts))] * (working.other_parts < 1),
            ("Reliability", f"{near_one(result.reliability)}, from P0 + (1 - P0) Pr"),
            ("Strict reliability", f"{near_one(working.strict)}, from exp(-T sum(l exp(-mu ti)))"),
        ]
        caution = (
            "The design method forgives every outage after a first short one; the strict figure "
            "judges each. Cut sets and importance go by the chance of being down at the end."
        )
        sections.append(Section("Time redundancy", [Facts(facts), Paragraph(caution, "note")]))
    for own in result.explanations:
        blocks: list[Block] = []
        for text, columns, rows in own.steps:
            blocks.append(Paragraph(text))
            if rows:
                texts = [
                    any(isinstance(row[i], str) and str(row[i])[-1:] != "%" for row in rows)
                    for i in range(len(columns))
                ]
                titles = ["<" * left + name for left, name in zip(texts, columns, strict=True)]
                cells = (
                    [c if isinstance(c, str) else Cell(near_one(c), c) for c in row] for row in rows
                )
                blocks.append(Table("", titles, list(map(Row, cells))))
        sections.append(Section(own.title, blocks))
    return sections
