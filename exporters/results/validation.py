"""The description of a `Validation`: the problems of a model, or its size if it is valid."""

from ftree.analysis.validate import Validation
from ftree.domain.model import Model
from ftree.messages import Joined, Message, PluralMessage, Problem, Text

from ..report.blocks import Lines, Report, ReportOptions
from ..report.data_table import DataTable
from ..report.document import Document
from ..report.provenance import Provenance


def document(validation: Validation, listed: int | None) -> Document:
    """Return the JSON document. It always lists every problem."""
    return {
        "format": "ftree-validation/1",
        "valid": validation.valid,
        "problems": map(_problem_document, validation.problems),
    }


def _problem_document(problem: Problem) -> Document:
    location, element = problem.location, problem.element
    return {
        "severity": problem.severity,
        "file": location.file if location else None,
        "line": location.line if location else None,
        "message": problem.message,
        "code": problem.code,
        "element": {"kind": element.kind, "name": element.name} if element else None,
    }


def tables(validation: Validation, listed: int | None) -> dict[str, DataTable]:
    """Return no table, since a validation has no numbers."""
    return {}


def provenance(validation: Validation) -> Provenance:
    """Return an empty provenance, since each problem names its own file."""
    return Provenance(facts=[], warnings=[], method=[], invocation=None)


def report(validation: Validation, options: ReportOptions) -> Report:
    """Return one line for each problem, and a last line if the model is valid."""
    lines = [_problem_line(problem) for problem in validation.problems]
    if validation.model:
        lines.append(Message("The model is valid: {sizes}.", sizes=_sizes(validation.model)))
    report = Report(Message("Validation"), "", options)
    report.add("", [Lines(lines)])
    return report


def _problem_line(problem: Problem) -> Text:
    text = problem.description
    if problem.severity == "warning":
        text = Message("warning: {text}", text=text)
    return Joined([str(problem.location) if problem.location else None, text], ": ")


def _sizes(model: Model) -> Text:
    """Return how many definitions of each kind the model has."""
    sizes = [
        PluralMessage("{count} gate", "{count:,} gates", len(model.gates)),
        PluralMessage("{count} basic event", "{count:,} basic events", len(model.basic_events)),
        PluralMessage("{count} house event", "{count:,} house events", len(model.house_events)),
        PluralMessage("{count} parameter", "{count:,} parameters", len(model.parameters)),
        PluralMessage("{count} stage", "{count:,} stages", len(model.stages)),
        PluralMessage("{count} change", "{count:,} changes", len(model.changes)),
        PluralMessage("{count} event tree", "{count:,} event trees", len(model.scenarios.trees)),
        PluralMessage(
            "{count} common-cause group", "{count:,} common-cause groups", len(model.common_causes)
        ),
        PluralMessage("{count} substitution", "{count:,} substitutions", len(model.substitutions)),
    ]
    return Joined(size for size in sizes if size.count)
