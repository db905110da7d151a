"""The column that says which events fail on each demand."""

from dataclasses import replace
from typing import NamedTuple

from ftree.domain.stages import ON_EACH_DEMAND
from ftree.messages import ElementName, Location, Message

from ..builder import ModelBuilder
from .cells import is_blank, text_of
from .headers import Header


class DemandCell(NamedTuple):
    """The value that a row gives the attribute of an event."""

    event: str
    value: str
    location: Location


def read_demand_cells(header: Header, name_column: int | None) -> list[DemandCell]:
    """Return the cells of the column that are filled, if the table has it."""
    return [
        DemandCell(text_of(row.at(name_column)), text_of(row.at(column)), row.location)
        for column in header.columns.get("demand", ())
        for row in header.body
        if not is_blank(row.at(column)) and text_of(row.at(name_column))
    ]


def add_demands(builder: ModelBuilder, cells: list[DemandCell]) -> None:
    """Give the events their attribute, once every file is read."""
    values: dict[str, str] = {}
    for name, value, location in cells:
        if values.setdefault(name, value) != value:
            message = Message(
                'Attribute "{name}" is given twice, with different values.', name=ON_EACH_DEMAND
            )
            element = ElementName("event", name)
            builder.log.error(message, location, code="conflicting-rows", element=element)
    pending = {cell.event: cell for cell in cells}

    def mark_defined_events() -> None:
        for name, value in values.items():
            if definition := builder.definitions.events.find(name):
                definition.attributes = {**definition.attributes, ON_EACH_DEMAND: value}
                del pending[name]

    def mark_implicit_events() -> None:
        events = builder.resolver.implicit_events
        for name, value, location in pending.values():
            if name in events:
                events[name] = replace(events[name], attributes={ON_EACH_DEMAND: value})
            else:
                message = Message(
                    'The fault tree has no basic event "{name}", so its "{column}" is not used.',
                    name=name,
                    column=ON_EACH_DEMAND,
                )
                builder.log.warn(message, location, code="unmatched-demand")

    builder.defer("declare", mark_defined_events)
    builder.defer("check", mark_implicit_events)
