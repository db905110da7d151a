"""The JSON document of an analysis. `schemas/analysis.json` explains each key."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ftree.analysis.fault_tree.results import Analysis, CrossCheck, Result
from ftree.analysis.fault_tree.uncertainty import Uncertainty
from ftree.engines.boolean.cut_sets import MinimalSets

from ...report.document import Document, attributes
from ..shared import model_document, snapshot_document
from ..workings import requirement_documents

if TYPE_CHECKING:
    from ftree.analysis.hand_methods.steps import Explanation

# These three lists of keys are also the columns of data tables.
EVENT_IMPORTANCE_KEYS = (
    "event",
    "probability",
    "birnbaum",
    "criticality",
    "fussell_vesely",
    "diagnostic",
    "raw",
    "rrw",
    "structural",
    "significance",
    "level",
    "stages",
    "subsystem",
    "label",
)
SUBSYSTEM_KEYS = ("subsystem", "events", "share", "fussell_vesely", "criticality", "structural")
CONSEQUENCE_KEYS = (
    "name",
    "label",
    "kind",
    "sequences",
    "probability",
    "frequency",
    "frequency_unit",
    "method",
    "mean_probability",
    "mean_frequency",
)
_FALLBACK_KEYS = ("cause", "cutoff", "max_order", "lower_bound", "trials", "confidence")
_TIME_REDUNDANCY_KEYS = (
    "max_interruption",
    "no_failure",
    "mean_repair_rate",
    "ridden_through",
    "other_parts",
    "strict",
)


def document(analysis: Analysis, listed: int | None) -> Document:
    """Return the JSON document, with the first `listed` sets of each family."""
    return {
        "format": "ftree-analysis/1",
        "model": model_document(analysis.model),
        "mission_time": analysis.mission_time,
        "moment": snapshot_document(analysis.snapshot),
        "options": {
            "max_order": analysis.truncation.max_order,
            "cutoff": analysis.truncation.cutoff,
            "fv_threshold": analysis.thresholds.fussell_vesely,
            "raw_threshold": analysis.thresholds.raw,
        },
        "warnings": list(analysis.warnings),
        "results": [_result_document(result, listed) for result in analysis.results],
        "consequences": (attributes(row, CONSEQUENCE_KEYS) for row in analysis.consequences),
        "requirements": requirement_documents(analysis.requirements),
    }


def _result_document(result: Result, listed: int | None) -> Document:
    return {
        "name": result.name,
        "label": result.label,
        "kind": result.kind,
        "initiating_event": result.initiating_event,
        "probability": result.probability,
        "measure": result.measure,
        "mean_probability": result.mean_probability,
        "ranked_by": result.ranked_by,
        "method": result.method,
        "interval": result.interval,
        "fallback": _optional_attributes(result.fallback, _FALLBACK_KEYS),
        "reliability": result.reliability,
        "reliability_interval": result.reliability_interval,
        "repaired": result.repaired,
        "time_redundancy": _optional_attributes(result.time_redundancy, _TIME_REDUNDANCY_KEYS),
        "frequency": result.frequency,
        "frequency_unit": result.frequency_unit,
        "mean_frequency": result.mean_frequency,
        "uncertainty": _uncertainty_document(result.uncertainty),
        "rare_event_sum": result.rare_event_sum,
        "min_cut_upper_bound": result.min_cut_upper_bound,
        "has_negation": result.has_negation,
        "coherent": result.coherent,
        "cut_sets": sets_document(result.cut_sets, listed),
        "prime_implicants": sets_document(result.prime_implicants, listed),
        "path_sets": sets_document(result.path_sets, listed),
        "importance": _ranking(result.importance, EVENT_IMPORTANCE_KEYS),
        "importance_method": result.importance_method,
        "subsystems": _ranking(result.subsystems, SUBSYSTEM_KEYS),
        "explanations": [_explanation_document(item) for item in result.explanations],
        "cross_check": _cross_check_document(result.cross_check),
    }


def sets_document(sets: MinimalSets | None, listed: int | None) -> Document | None:
    """Return the counts of a family of minimal sets, and a stream of its first `listed` sets."""
    if sets is None:
        return None
    keys = ["events", "probability", "share"]
    if sets.kind == "prime implicant":
        keys.insert(1, "negated")
    return {
        "count": sets.count,
        "by_order": sets.by_order,
        "complete": sets.complete,
        "listed": (attributes(minimal_set, keys) for minimal_set in sets.first(listed)),
    }


def _optional_attributes(record: object, keys: Sequence[str]) -> Document | None:
    return None if record is None else attributes(record, keys)


def _ranking(rows: Mapping[Any, object] | None, keys: Sequence[str]) -> Iterator[Document] | None:
    return None if rows is None else (attributes(row, keys) for row in rows.values())


def _uncertainty_document(uncertainty: Uncertainty | None) -> Document | None:
    if uncertainty is None:
        return None
    return {
        "samples": uncertainty.samples,
        "seed": uncertainty.seed,
        "method": uncertainty.method,
        "mean": uncertainty.mean,
        "standard_error": uncertainty.standard_error,
        "standard_deviation": uncertainty.standard_deviation,
        "quantiles": uncertainty.quantiles,
        "error_factor": uncertainty.error_factor,
        "histogram": (attributes(row, ("low", "high", "share")) for row in uncertainty.histogram),
        "drivers": (
            attributes(driver, ("name", "correlation", "share")) for driver in uncertainty.drivers
        ),
        "clipped": uncertainty.clipped,
    }


def _explanation_document(explanation: Explanation) -> Document:
    return {
        "method": explanation.method,
        "title": explanation.title,
        "steps": (attributes(step, ("text", "columns", "rows")) for step in explanation.steps),
        "reliability": explanation.reliability,
        "bounds": explanation.bounds,
    }


def _cross_check_document(check: CrossCheck | None) -> Document | None:
    return _optional_attributes(check, ("status", "verified", "not_checked", "disagreements"))
