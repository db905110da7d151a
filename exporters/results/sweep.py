"""What is shown of a sweep."""

from ftree.analysis.sweep import Run, Sweep

from ..report.blocks import Cell, Report, number, table
from ..report.data_table import DataTable, of_fields
from ..report.formatting import figure, probability
from ..report.provenance import EXACT, INDEPENDENCE, Record, run_facts
from .shared import frequency, interval_text, opening


def document(sweep: Sweep) -> dict[str, object]:
    return {
        "format": "ftree-sweep/1",
        "warnings": list(sweep.warnings),
        "runs": map(vars, sweep.runs),
    }


def tables(sweep: Sweep) -> dict[str, DataTable]:
    return {"runs": of_fields(Run, sweep.runs)}


def record(sweep: Sweep) -> Record:
    facts = [fact for model in sweep.models for fact in opening(model, [])]
    run = run_facts("sweep", sweep.models, sweep.options)
    return Record(list(dict.fromkeys(facts)), sweep.warnings, [EXACT, INDEPENDENCE], run, {})


def report(sweep: Sweep, listed: int | None, pictures: bool) -> Report:
    runs, page = sweep.runs[:listed], Report("Sweep", "")
    columns: dict[str, list[Cell | str]] = {
        "<Model": [run.model * (len(sweep.models) > 1) for run in runs],
        "<Case": [run.case or "(as it is)" * (run.ratio is not None) for run in runs],
        "<Top event": [run.top for run in runs],
        "Hours": [Cell(f"{run.mission_time:,.8g}", run.mission_time) for run in runs],
        "Probability": [number(run.probability, lambda p: probability(p, 6)) for run in runs],
        "<Method": [run.method + interval_text(run.interval) for run in runs],
        "Frequency": [Cell(frequency(r.frequency, r.frequency_unit), r.frequency) for r in runs],
        "Ratio": [number(run.ratio, figure) for run in runs],
    }
    ratios = any(run.ratio is not None for run in runs)
    caption = "The ratio is to the model as it is" * ratios
    caption += (
        ", by frequency where there is one." if any(r.frequency for r in runs) else "."
    ) * ratios
    page.add("Probabilities", [table("", columns, caption=caption)])
    if len(runs) < len(sweep.runs):
        page.left_out.append(f"These are {len(runs):,} of {len(sweep.runs):,}; see --list.")
    return page
