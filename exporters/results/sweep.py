"""Describes a `Sweep` over models or what-if cases for every format."""

from collections.abc import Iterator, Sequence

from ftree.analysis.common.measures import MEASURE_NAMES, Measure
from ftree.analysis.sweep import Run, Sweep
from ftree.domain.dates import date_at
from ftree.messages import Message, Text, sentences

from ..report.blocks import (
    Cell,
    FilledColumn,
    Report,
    ReportOptions,
    Table,
    number,
    number_column,
    table,
    text_column,
)
from ..report.data_table import DataRow, DataTable, attribute_table
from ..report.document import Document, attributes
from ..report.formatting import UNDEFINED, Words, figure, probability, span
from ..report.provenance import Provenance, invocation_of
from .cells import unlisted_rows
from .measures import is_timeless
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
    "measure",
    "compared_measure",
    "mean_probability",
    "mean_frequency",
    "mean_ratio",
    "unreliability",
    "unreliability_method",
    "unreliability_ratio",
)
_INTERVAL_KEYS = ("unreliability_interval", "unreliability_ratio_interval")
_INTERVAL_COLUMNS = (
    "unreliability_at_least",
    "unreliability_at_most",
    "unreliability_ratio_at_least",
    "unreliability_ratio_at_most",
)
_MEANINGS = {
    Measure.MEAN_UNAVAILABILITY: Message(
        "The mean unavailability is the share of those hours in which the top event is true."
    ),
    Measure.UNAVAILABILITY: Message(
        "The unavailability is the probability that it is true at the one instant at their end."
    ),
    Measure.UNRELIABILITY: Message(
        "The unreliability is the probability that it happens at least once in those hours."
    ),
}


def document(sweep: Sweep, listed: int | None) -> Document:
    """Return the JSON document, which lists every run."""
    return {
        "format": "ftree-sweep/1",
        "warnings": list(sweep.warnings),
        "runs": (attributes(run, (*_RUN_KEYS, *_INTERVAL_KEYS)) for run in sweep.runs),
    }


def tables(sweep: Sweep, listed: int | None) -> dict[str, DataTable]:
    """Return the one data table, which has a row for each run."""
    plain = attribute_table(sweep.runs, _RUN_KEYS)

    def rows() -> Iterator[DataRow]:
        for run, row in zip(sweep.runs, plain.rows(), strict=True):
            intervals = (getattr(run, key) or (None, None) for key in _INTERVAL_KEYS)
            yield [*row, *(end for interval in intervals for end in interval)]

    return {"runs": DataTable([*plain.columns, *_INTERVAL_COLUMNS], rows)}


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
        _run_table(runs, sweep),
        unlisted_rows(Message("Probabilities"), len(runs), len(sweep.runs)),
    ]
    report = Report(Message("Sweep"), "", options)
    report.add(Message("Probabilities"), contents)
    return report


def _run_table(runs: Sequence[Run], sweep: Sweep) -> Table | None:
    """Return a row for each run. Each measure has a column of its own, the mean first."""
    names_models = len(sweep.models) > 1
    has_cases = any(run.case is not None for run in sweep.runs)
    has_period = not all(map(is_timeless, sweep.models))
    in_use = {measure for run in runs for measure in (run.compared_measure, run.measure)}
    if any(run.mean_probability is not None for run in runs):
        in_use.add(Measure.MEAN_UNAVAILABILITY)
    measures = [measure for measure in _MEANINGS if measure in in_use]
    bases = [_ratio_basis(run) for run in runs]
    is_mixed = has_cases and has_period and len(set(bases)) > 1
    has_mean_frequency = any(run.mean_frequency is not None for run in runs)
    caption: list[Text] = [_MEANINGS[measure] for measure in measures] if has_period else []
    if has_cases:
        caption.append(_ratio_caption(bases, has_period))
    return table(
        text_column("model", Message("Model"), (run.model if names_models else "" for run in runs)),
        text_column("case", Message("Case"), (_case_name(run, has_cases) for run in runs)),
        text_column("top", Message("Top event"), (run.top for run in runs)),
        number_column(
            "mission_time",
            Message("Hours"),
            (Cell(f"{run.mission_time:,.8g}", run.mission_time) for run in runs),
        ),
        text_column("date", Message("Until"), _dates(runs, sweep)),
        *(_measure_column(runs, measure, has_period) for measure in measures),
        text_column("method", Message("Method"), map(_method, runs)),
        number_column(
            "mean_frequency",
            Message("Mean frequency"),
            (frequency_cell(run.mean_frequency, run.frequency_unit) for run in runs),
        ),
        number_column(
            "frequency",
            Message("Frequency at the end") if has_mean_frequency else Message("Frequency"),
            (frequency_cell(run.frequency, run.frequency_unit) for run in runs),
        ),
        number_column("ratio", Message("Ratio"), map(_ratio_cell, runs)),
        text_column("basis", Message("Ratio of"), (basis if is_mixed else "" for basis in bases)),
        caption=sentences(*caption),
    )


def _dates(runs: Sequence[Run], sweep: Sweep) -> Iterator[str]:
    """Yield the date at which each run ends, if its model has a start date."""
    names = dict.fromkeys(run.model for run in sweep.runs)
    starts = {name: model.start for name, model in zip(names, sweep.models, strict=False)}
    for run in runs:
        day = date_at(run.mission_time, starts[run.model])
        yield day.date().isoformat() if day else ""


def _measure_column(runs: Sequence[Run], measure: Measure, has_period: bool) -> FilledColumn:
    title = MEASURE_NAMES[measure]
    if not has_period and measure != Measure.MEAN_UNAVAILABILITY:
        title = Message("Probability")
    return number_column(measure.name.lower(), title, (_measure_cell(run, measure) for run in runs))


def _measure_cell(run: Run, measure: Measure) -> Cell:
    value = None
    if measure == run.measure:
        value = run.probability
    elif measure == Measure.MEAN_UNAVAILABILITY:
        value = run.mean_probability
    elif measure == Measure.UNRELIABILITY:
        value = run.unreliability
        if value is None and run.unreliability_interval:
            return Cell(span(run.unreliability_interval, 3), run.unreliability_interval[1])
    return Cell(probability(value, 6), value)


def _method(run: Run) -> Words:
    if run.compared_measure == Measure.UNRELIABILITY != run.measure and run.unreliability_method:
        if run.unreliability is None:
            return method_with_interval("bounds", None)
        return method_with_interval(run.unreliability_method, run.unreliability_interval)
    return method_with_interval(run.method, run.interval)


def _ratio_basis(run: Run) -> Words:
    """Name the figure whose ratio judges a run."""
    is_mean = run.compared_measure == Measure.MEAN_UNAVAILABILITY
    if run.frequency is not None:
        return Message("Mean frequency") if is_mean else MEASURE_NAMES[Measure.FREQUENCY]
    return MEASURE_NAMES[run.compared_measure] if run.compared_measure else UNDEFINED


def _ratio_cell(run: Run) -> Cell:
    if run.compared_measure == Measure.MEAN_UNAVAILABILITY:
        return number(run.mean_ratio, figure)
    if run.compared_measure != Measure.UNRELIABILITY or run.frequency is not None:
        return number(run.ratio, figure)
    if run.unreliability_ratio is None and (interval := run.unreliability_ratio_interval):
        return Cell(span(interval, 3), interval[1])
    return number(run.unreliability_ratio, figure)


def _case_name(run: Run, has_cases: bool) -> Words:
    """Name the case of a run. The unchanged model needs a name only among other cases."""
    return run.case or (Message("(as it is)") if has_cases else "")


def _ratio_caption(bases: Sequence[Words], has_period: bool) -> Text:
    if has_period and len(set(bases)) == 1:
        return Message(
            'The ratio compares each case with the model as it is, in the column "{column}".',
            column=bases[0],
        )
    if not has_period and MEASURE_NAMES[Measure.FREQUENCY] in bases:
        return Message(
            "The ratio compares each case with the model as it is. "
            "Where there is a frequency, it is the ratio of the frequencies."
        )
    return Message("The ratio compares each case with the model as it is.")
