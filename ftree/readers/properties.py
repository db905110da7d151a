"""The properties of a model as a whole, which several files may state."""

from dataclasses import replace

from ftree.domain.dates import to_date
from ftree.domain.model import Model
from ftree.domain.quantities import to_hours
from ftree.messages import Message

from .attributes import Attributes
from .problem_log import ProblemLog


class ModelProperties:
    """The name, label, attributes, notes, mission time and start date of a model.

    The first name, label and value of an attribute win. Mission times and start dates must agree.
    """

    def __init__(self, base: Model, log: ProblemLog) -> None:
        self._log = log
        self._name = ""
        self._label = ""
        self._attributes = dict(base.attributes)
        self._notes: list[str] = []
        self._mission_time = base.stated_mission_time
        self.start = base.start

    def set_title(self, name: str, label: str) -> None:
        """Give the model a name and a label, unless it has them already."""
        self._name = self._name or name
        self._label = self._label or label

    def add_attributes(self, attributes: Attributes) -> None:
        """Add attributes of the whole model."""
        self._attributes = attributes.values | self._attributes
        self.read_settings(attributes)

    def read_settings(self, attributes: Attributes) -> None:
        """Take "note", "mission-time" and "start" from the attributes of a model or a container."""
        if note := attributes.values.get("note"):
            self._notes.append(note)
        self._read_mission_time(attributes)
        self.read_start(attributes)

    def _read_mission_time(self, attributes: Attributes) -> None:
        hours = attributes.parse("mission-time", to_hours)
        if self._mission_time is None:
            self._mission_time = hours
        elif hours not in (None, self._mission_time):
            message = Message(
                "The mission time is {hours:g} h here and {earlier:g} h earlier.",
                hours=hours,
                earlier=self._mission_time,
            )
            location = attributes.location_of("mission-time")
            self._log.error(message, location, code="conflicting-mission-time")

    def read_start(self, attributes: Attributes) -> None:
        """Take the date at time 0 from the attribute "start"."""
        start = attributes.parse("start", to_date)
        if self.start is None:
            self.start = start
        elif start not in (None, self.start):
            message = Message(
                "The start is {start} here and {earlier} earlier.", start=start, earlier=self.start
            )
            self._log.error(message, attributes.location_of("start"), code="conflicting-start")

    def apply_to(self, model: Model) -> Model:
        """Return the model with these properties."""
        return replace(
            model,
            name=self._name or model.name,
            label=self._label or model.label,
            attributes=self._attributes,
            notes=(*model.notes, *dict.fromkeys(self._notes)),
            stated_mission_time=self._mission_time,
            start=self.start,
        )
