"""The JSON document and the data tables of a fit."""

from collections.abc import Iterator

from ftree.analysis.life_data.results import Fit
from ftree.engines.lifedata.results import GroupFit

from ...report.data_table import DataRow, DataTable, attribute_table
from ...report.document import Document, attributes

_GROUP_KEYS = (
    "name",
    "label",
    "units",
    "failures",
    "whole_lives",
    "suspensions",
    "operating_time",
    "failure_rate",
    "failure_rate_interval",
    "mtbf",
    "mtbf_interval",
    "mttr",
    "repairs",
    "availability",
    "best",
    "mean_life",
    "gamma_life",
    "gamma_life_empirical",
    "efficiency_retention",
)
# In a table, an interval takes two columns.
_INTERVAL_COLUMNS = {
    "failure_rate_interval": ("failure_rate_at_least", "failure_rate_at_most"),
    "mtbf_interval": ("mtbf_at_least", "mtbf_at_most"),
}
_TREND_KEYS = ("statistic", "p", "p_of_lives")
_QUALITY_KEYS = ("log_likelihood", "aicc", "bernstein", "flawed")
_LAW_KEYS = ("law", "parameters", "intervals", *_QUALITY_KEYS)
_LAW_COLUMNS = ("group", "rank", "law", "parameter", "value", "at_least", "at_most", *_QUALITY_KEYS)
_BIN_KEYS = ("low", "high", "failures", "frequency", "cumulative", "density")
_STEP_KEYS = ("time", "at_risk", "survival", "low", "high")
_SHARE_KEYS = ("by", "name", "failures", "downtime")


def document(fit: Fit, listed: int | None) -> Document:
    """Return the JSON document, which lists every group."""
    period = fit.period
    return {
        "format": "ftree-fit/1",
        "notes": list(fit.notes),
        "period": (period.start.isoformat(), period.end.isoformat()) if period else None,
        **attributes(fit, ("aged", "confidence", "gamma", "service_time")),
        "rows": attributes(fit.rows, ("read", "used", "set_aside")),
        "warnings": list(fit.warnings),
        "groups": [_group_document(group) for group in fit.groups],
        "pareto": (attributes(share, _SHARE_KEYS) for share in fit.pareto),
    }


def _group_document(group: GroupFit) -> Document:
    return {
        **attributes(group, _GROUP_KEYS),
        "trend": attributes(group.trend, _TREND_KEYS) if group.trend else None,
        "fits": (attributes(law_fit, _LAW_KEYS) for law_fit in group.fits),
        "frequencies": (attributes(interval, _BIN_KEYS) for interval in group.frequencies),
        "survival": (attributes(step, _STEP_KEYS) for step in group.survival),
    }


def tables(fit: Fit, listed: int | None) -> dict[str, DataTable]:
    """Return the data tables, the default one first."""
    group_columns = [column for key in _GROUP_KEYS for column in _INTERVAL_COLUMNS.get(key, [key])]
    row_counts = [("read", fit.rows.read), ("used", fit.rows.used), *fit.rows.set_aside.items()]
    return {
        "groups": DataTable([*group_columns, "trend_p"], lambda: map(_group_row, fit.groups)),
        "laws": DataTable(_LAW_COLUMNS, lambda: _law_rows(fit)),
        "frequencies": DataTable(("group", *_BIN_KEYS), lambda: _bin_rows(fit)),
        "survival": DataTable(("group", *_STEP_KEYS), lambda: _step_rows(fit)),
        "pareto": attribute_table(fit.pareto, _SHARE_KEYS),
        "rows": DataTable(("rows", "count"), lambda: row_counts),
    }


def _group_row(group: GroupFit) -> DataRow:
    row: list[object] = []
    for key in _GROUP_KEYS:
        if key in _INTERVAL_COLUMNS:
            row.extend(getattr(group, key))
        else:
            row.append(getattr(group, key))
    return [*row, group.trend.p if group.trend else None]


def _law_rows(fit: Fit) -> Iterator[DataRow]:
    """Yield one row for each parameter of each law."""
    for group in fit.groups:
        for rank, law_fit in enumerate(group.fits, 1):
            quality = attributes(law_fit, _QUALITY_KEYS).values()
            for name, value in law_fit.parameters.items():
                yield group.name, rank, law_fit.law, name, value, *law_fit.intervals[name], *quality


def _bin_rows(fit: Fit) -> Iterator[DataRow]:
    for group in fit.groups:
        for interval in group.frequencies:
            yield group.name, *attributes(interval, _BIN_KEYS).values()


def _step_rows(fit: Fit) -> Iterator[DataRow]:
    for group in fit.groups:
        for step in group.survival:
            yield group.name, *attributes(step, _STEP_KEYS).values()
