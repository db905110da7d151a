"""Sets values of a model by name. Data files and what-if runs both do it through this module."""

from dataclasses import replace
from typing import Any

from ftree.domain.ccf import CommonCauseGroup
from ftree.domain.expressions import Expression, Parameter
from ftree.domain.model import Model
from ftree.messages import Message, UsageError

# The attribute in which a file keeps the units of a group with spares. See `group_records`.
GROUP_RECORD = "group-units"


class ModelDraft:
    """Copies of a model's tables, which can be changed before they become a new model.

    A method raises UsageError if a definition cannot take a value. The message does not name the
    definition, because the caller does. `fields` are other fields of the definition to replace.
    """

    def __init__(self, model: Model) -> None:
        self.original = model
        self.gates = dict(model.gates)
        self.basic_events = dict(model.basic_events)
        self.house_events = dict(model.house_events)
        self.parameters = dict(model.parameters)
        self.system = model.system
        self.warnings = list(model.warnings)

    def settable_parameter(self, name: str) -> Parameter:
        """Return the named parameter, unless a common-cause group computes its value."""
        if group := self.original.group_of.get(name):
            raise UsageError(
                Message(
                    'It is computed. Set "{distribution}", or a factor such as "{factor}".',
                    distribution=group.parameter("distribution"),
                    factor=group.parameter("factor", max(group.factors)),
                )
            )
        return self.parameters[name]

    def set_parameter(self, name: str, value: Expression, **fields: Any) -> None:
        self.parameters[name] = replace(self.settable_parameter(name), value=value, **fields)

    def set_house_event(self, name: str, number: float) -> None:
        if number not in (0, 1):
            raise UsageError(Message("A house event is true or false."))
        self.house_events[name] = replace(self.house_events[name], state=bool(number))

    def set_law(self, name: str, law: Expression, **fields: Any) -> None:
        self.basic_events[name] = replace(self.basic_events[name], probability=law, **fields)

    def finish(self, **fields: Any) -> Model:
        """Return the model with the changes made. `fields` are other fields of it to replace."""
        return replace(
            self.original,
            gates=self.gates,
            basic_events=self.basic_events,
            house_events=self.house_events,
            parameters=self.parameters,
            system=self.system,
            warnings=tuple(self.warnings),
            **fields,
        )


def group_with_member(model: Model, name: str) -> CommonCauseGroup | None:
    """Return the common-cause group of an event. A member is a gate, so it takes no value."""
    return next((group for group in model.common_causes if name in group.members), None)
