"""Every message in the source code can be translated, and names options that exist."""

import ast
import inspect

import pytest

import ftree
from ftree.messages import Option
from support.golden import command_parsers
from support.source import source_modules
from support.templates import message_errors


def test_every_message_in_the_source_keeps_the_rules():
    errors = [
        f"{path}:{line}: {cause}"
        for module, path in source_modules().items()
        for line, cause in message_errors(path.read_text("utf-8"), module.startswith("ftree.cli"))
    ]
    assert not errors, "\n".join(errors)


@pytest.mark.parametrize(
    "source",
    [
        'Message(f"Gate {name} is wrong.")',
        'Message("Gate {gate} is wrong.", name=name)',
        'Message("The {kind} is wrong.", kind="gate" if is_gate else "event")',
        'Message("Give --top.")',
        'PluralMessage("{count} row", "{count} rows of {file}", 2)',
        'UsageError("The call is wrong.")',
        'warning(Message("It is unused."))',
        'Problem(Message("It is unused."), code="Unused")',
    ],
)
def test_the_rules_notice_a_message_that_cannot_be_translated(source):
    assert list(message_errors(source))


def option_names_in_the_source():
    for path in source_modules().values():
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            is_option = isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Option"
            if is_option and isinstance(node.args[0], ast.Constant):
                yield node.args[0].value


def test_every_option_in_a_message_exists_in_both_interfaces():
    flags = {
        flag for parser in command_parsers().values() for flag in parser._option_string_actions
    }
    functions = filter(inspect.isfunction, (getattr(ftree, name) for name in ftree.__all__))
    keywords = {
        f"{name}=" for function in functions for name in inspect.signature(function).parameters
    }
    names = set(option_names_in_the_source())
    assert "top" in names
    assert not {f"--{name}" for name in names} - flags
    assert not {str(Option(name)) for name in names} - keywords - {"ftree.what_if()"}
