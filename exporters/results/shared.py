"""The facts, labels and JSON objects that the descriptions of several results share."""

from collections.abc import Iterable

from ftree.analysis.common.snapshot import Snapshot
from ftree.domain.dates import date_at
from ftree.domain.model import Model
from ftree.messages import Joined, Message

from ..report.blocks import Cell, Fact
from ..report.document import Document
from ..report.formatting import UNDEFINED, Words, figure, hours, settings, span

_METHOD_LABELS = {
    "exact": Message("exact"),
    "estimate": Message("estimate"),
    "approximate": Message("approximate"),
    "upper bound": Message("upper bound"),
    "lower bound": Message("lower bound"),
    "bounds": Message("bounds"),
    "simulation": Message("simulation"),
    "given": Message("given"),
    "time-redundancy": Message("time-redundancy"),
}
# The fills are those that diagrams give to the same classes.
_SIGNIFICANCE_CELLS = {
    "high": Cell(Message("high"), 3, fill="#f59a4e"),
    "medium": Cell(Message("medium"), 2, fill="#fdcf8b"),
    "low": Cell(Message("low"), 1),
}


def named(name: Words, label: str) -> Words:
    """Return a name, followed by its label if it has one."""
    return Joined([name, label], ": ") if label else name


def opening_facts(model: Model, facts: Iterable[Fact]) -> list[Fact]:
    """Return what every report opens with: the model, the given facts, then data and notes."""
    name, files = model.label or model.name, ", ".join(model.files)
    all_facts: list[Fact] = [
        (Message("Model"), f"{name} ({files})" if name and files else name or files),
        *facts,
        (Message("Data"), ", ".join(model.data_files)),
        (Message("What if"), settings(model)),
        *((Message("Note"), note) for note in model.notes),
    ]
    return [(term, text) for term, text in all_facts if text]


def dated_time(time: float, model: Model) -> Words:
    """Format a time of the mission, with its date if the model has a start date."""
    day = date_at(time, model.start)
    if day is None:
        return hours(time)
    return Message("{time}, on {date}", time=hours(time), date=day.date())


def snapshot_facts(snapshot: Snapshot) -> list[Fact]:
    """Return the time of a snapshot, its stage, and the changes made before it."""
    if snapshot.stage is None and not snapshot.tree.changes:
        return [(Message("Mission time"), hours(snapshot.time))]
    time = dated_time(snapshot.time, snapshot.tree)
    if snapshot.stage:
        time = Message('{time}, in stage "{stage}"', time=time, stage=snapshot.stage)
    facts: list[Fact] = [(Message("Mission time"), time)]
    if snapshot.tree.changes:
        facts.append((Message("Changes so far"), ", ".join(snapshot.changes) or Message("none")))
    return facts


def frequency_text(value: float | None, unit: str | None) -> Words:
    """Format a frequency with its Open-PSA unit, if the unit is known."""
    if value is None:
        return UNDEFINED
    if unit == "hours-1":
        return Message("{number}\xa0/h", number=figure(value))
    if unit == "years-1":
        return Message("{number}\xa0/y", number=figure(value))
    if unit == "fit":
        return Message("{number}\xa0FIT", number=figure(value))
    return figure(value)


def frequency_cell(value: float | None, unit: str | None) -> Cell:
    """Return the cell of a table for a frequency."""
    return Cell(frequency_text(value, unit), value)


def method_label(method: str) -> Words:
    """Return the label for the `method` of a result, such as "exact"."""
    return _METHOD_LABELS.get(method, method)


def method_with_interval(method: str, interval: tuple[float, float] | None) -> Words:
    """Return the label of a method, followed by the confidence interval if there is one."""
    if interval is None:
        return method_label(method)
    confidence_interval = Message("99% interval {interval}", interval=span(interval))
    return Joined([method_label(method), confidence_interval], "; ")


def significance_cell(significance: str | None) -> Cell:
    """Return the cell of a table for a significance class."""
    return Cell(UNDEFINED) if significance is None else _SIGNIFICANCE_CELLS[significance]


def significance_label(significance: str | None) -> Words:
    """Return the label of a significance class."""
    return significance_cell(significance).text


def model_document(model: Model) -> Document:
    """Return the JSON object that identifies a model."""
    return {
        "name": model.name,
        "label": model.label,
        "notes": list(model.notes),
        "stages": tuple(stage.name for stage in model.stages),
        "set": dict(model.settings),
    }


def snapshot_document(snapshot: Snapshot) -> Document:
    """Return the JSON object that says which time of the mission was analysed."""
    day = date_at(snapshot.time, snapshot.tree.start)
    return {
        "time": snapshot.time,
        "date": day.date().isoformat() if day else None,
        "stage": snapshot.stage,
        "changes": snapshot.changes,
    }
