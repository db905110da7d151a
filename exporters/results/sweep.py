"""Describes a `Sweep` over models or what-if cases for every format."""

from collections.abc import Sequence

from ftree.analysis.sweep import Run, Sweep
from ftree.messages import Message

from ..report.blocks import (
    Cell,
    Report,
    ReportOptions,
    Table,
    number,
    number_column,
    table,
    text_column,
)
from ..report.data_table import DataTable, attribute_table
from ..report.document import Document, attributes
from ..report.formatting import Words, figure, probability
from ..report.provenance import Provenance, invocation_of
from .cells import unlisted_rows
from .method_notes import EXACT, INDEPENDENCE
from .shared import frequency_cell, method_with_interval, opening_facts

_RUN_KEYS = (
    "model",
    "case",
    "top",
    "mission_time",
    "probability",
    "method",
    "interval",
    "frequency",
    "frequency_unit",
    "ratio",
)


def document(sweep: Sweep, listed: int | None) -> Document:
    """Return the JSON document, which lists every run."""
    return {
        "format": "ftree-sweep/1",
        "warnings": list(sweep.warnings),
        "runs": (attributes(run, _RUN_KEYS) for run in sweep.runs),
    }


def tables(sweep: Sweep, listed: int | None) -> dict[str, DataTable]:
    """Return the one data table, which has a row for each run."""
    return {"runs": attribute_table(sweep.runs, _RUN_KEYS)}


def provenance(sweep: Sweep) -> Provenance:
    """Return the facts of all the models without repeats, and the notes on the method."""
    facts = [fact for model in sweep.models for fact in opening_facts(model, [])]
    return Provenance(
        list(dict.fromkeys(facts)),
        sweep.warnings,
        [EXACT, INDEPENDENCE],
        invocation_of("sweep", sweep.models, sweep.options),
    )


def report(sweep: Sweep, options: ReportOptions) -> Report:
    """Return the report, which is one table of the runs."""
    runs = sweep.runs[: options.listed]
    contents = [
        _run_table(runs, names_models=len(sweep.models) > 1),
        unlisted_rows(Message("Probabilities"), len(runs), len(sweep.runs)),
    ]
    report = Report(Message("Sweep"), "", options)
    report.add(Message("Probabilities"), contents)
    return report


def _run_table(runs: Sequence[Run], names_models: bool) -> Table | None:
    return table(
        text_column("model", Message("Model"), (run.model if names_models else "" for run in runs)),
        text_column("case", Message("Case"), map(_case_name, runs)),
        text_column("top", Message("Top event"), (run.top for run in runs)),
        number_column(
            "mission_time",
            Message("Hours"),
            (Cell(f"{run.mission_time:,.8g}", run.mission_time) for run in runs),
        ),
        number_column(
            "probability",
            Message("Probability"),
            (Cell(probability(run.probability, 6), run.probability) for run in runs),
        ),
        text_column(
            "method",
            Message("Method"),
            (method_with_interval(run.method, run.interval) for run in runs),
        ),
        number_column(
            "frequency",
            Message("Frequency"),
            (frequency_cell(run.frequency, run.frequency_unit) for run in runs),
        ),
        number_column("ratio", Message("Ratio"), (number(run.ratio, figure) for run in runs)),
        caption=_ratio_caption(runs),
    )


def _case_name(run: Run) -> Words:
    """Name the case of a run. The unchanged model needs a name only among other cases."""
    if run.case:
        return run.case
    return "" if run.ratio is None else Message("(as it is)")


def _ratio_caption(runs: Sequence[Run]) -> Words:
    if all(run.ratio is None for run in runs):
        return ""
    if any(run.frequency for run in runs):
        return Message(
            "The ratio compares each case with the model as it is. "
            "Where there is a frequency, it is the ratio of the frequencies."
        )
    return Message("The ratio compares each case with the model as it is.")
