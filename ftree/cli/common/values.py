"""Reads the values of options, as people type them."""

import argparse
from collections.abc import Sequence
from typing import Any, Literal

import ftree
from ftree.domain.quantities import parse_number, parse_share
from ftree.messages import Message, UsageError


def number(text: str) -> float:
    """Read a number with a decimal point or a decimal comma."""
    try:
        return parse_number(text)
    except UsageError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def share(text: str) -> float:
    """Read a number or a percentage."""
    try:
        return parse_share(text)
    except UsageError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def whole_number(text: str) -> int:
    """Read a whole number, which may be written like 1e6."""
    value = number(text)
    if not value.is_integer():
        raise argparse.ArgumentTypeError(str(Message('"{text}" is not a whole number.', text=text)))
    return int(value)


def count_or_all(text: str) -> int | Literal["all"]:
    """Read how many rows to list."""
    if text.lower() == "all":
        return "all"
    if not text.isdecimal():
        message = Message('"{text}" is neither a whole number nor "all".', text=text)
        raise argparse.ArgumentTypeError(str(message))
    return int(text)


def named_values(
    texts: Sequence[str], flag: str, form: str, name_is_optional: bool = False
) -> dict[str, str]:
    """Read a NAME=VALUE option that may repeat. `form` shows the user how to write it."""
    values: dict[str, str] = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.rpartition("="))
        if not value or not (name or name_is_optional):
            raise UsageError(
                Message('{flag} takes {form}, not "{text}".', flag=flag, form=form, text=text)
            )
        if values.setdefault(name, value) != value:
            raise UsageError(
                Message('{flag} gives "{name}" two different values.', flag=flag, name=name)
            )
    return values


def one_top(arguments: argparse.Namespace) -> str | None:
    """Return the value of --top, for a command that takes it only once."""
    top, *others = arguments.top or [None]
    if others:
        raise UsageError(Message("This command takes one top event. Give --top once."))
    return top and str(top)


def keywords(arguments: argparse.Namespace, names: str) -> dict[str, Any]:
    """Return the named options, which the public function takes under the same names."""
    return {name: getattr(arguments, name) for name in names.split()}


def load_model(arguments: argparse.Namespace) -> "ftree.Model":
    """Return the model of the MODEL files, with --data and --set applied."""
    return with_settings(ftree.load(*arguments.models, data=arguments.data), arguments)


def with_settings(model: "ftree.Model", arguments: argparse.Namespace) -> "ftree.Model":
    """Return the model with --set applied."""
    values = named_values(arguments.set, "--set", "NAME=VALUE")
    return ftree.what_if(model, values) if values else model
