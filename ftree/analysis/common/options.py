"""Checks the options of a call, and records them so that a report can repeat the run.

Each analysis declares its options as a `NamedTuple`, in the order in which a report shows them.
The record leaves out the options that only limit the work or say where it runs (`jobs`, `memory`,
`timeout`, `executor` and `exact`), because they never change an exact result.
"""

from collections.abc import Mapping
from numbers import Integral, Real
from typing import Annotated, NamedTuple

from ftree.domain.events import Event
from ftree.messages import Message, Option, UsageError

# The options that were given, by name, as a result keeps them.
Options = Mapping[str, object]

# `options_to_repeat` checks the value of each field that has one of these two types.
WholeNumberOption = Annotated[int | None, Integral]
NumberOption = Annotated[float | None, Real]


def options_to_repeat(record: NamedTuple) -> Options:
    """Return the options that were given, in the order of the record's fields.

    An option that is None or False was not given. An event is recorded by its name.
    Raise UsageError if a `WholeNumberOption` or a `NumberOption` has a value of another type.

    >>> class Example(NamedTuple):
    ...     seed: WholeNumberOption
    ...     cutoff: NumberOption
    >>> options_to_repeat(Example(seed=0, cutoff=None))
    {'seed': 0}
    """
    field_types = type(record).__annotations__
    options = {}
    for name, value in record._asdict().items():
        if value is None or value is False:
            continue
        _check_type(name, value, field_types[name])
        options[name] = value.name if isinstance(value, Event) else value
    return options


def _check_type(name: str, value: object, field_type: object) -> None:
    option = Option(name.replace("_", "-"))
    if field_type == WholeNumberOption and not isinstance(value, Integral):
        raise UsageError(
            Message("{option} takes a whole number, not {value}.", option=option, value=repr(value))
        )
    if field_type == NumberOption and not isinstance(value, Real):
        raise UsageError(
            Message("{option} takes a number, not {value}.", option=option, value=repr(value))
        )
