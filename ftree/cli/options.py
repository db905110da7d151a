"""The options that several commands share."""

import argparse
import os
import sys
import warnings
from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

import ftree
from ftree.domain.quantities import parse_number, parse_share
from ftree.messages import UsageError
from ftree.registry import BINARY, check_target, format_of, writer_for

from .console import Status, standard_output, tell

_ON_SCREEN, _IN_FILES = 20, 100


def number(text: str) -> float:
    try:
        return parse_number(text)
    except UsageError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def share(text: str) -> float:
    try:
        return parse_share(text)
    except UsageError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def whole(text: str) -> int:
    if not (value := number(text)).is_integer():
        raise argparse.ArgumentTypeError(f'"{text}" is not a whole number')
    return int(value)


def add_require(parser: argparse.ArgumentParser, example: str) -> None:
    parser.add_argument(
        "--require",
        action="append",
        metavar="CONDITION",
        help=f'such as "{example}"; may repeat. The status is 4 unless all are met',
    )


def verdict_status(result: Any) -> Status:
    unmet = [own for own in result.requirements if own.verdict != "met"]
    for own in unmet:
        tell(f'ftree: the requirement {own.requirement} on "{own.of}" is {own.verdict}')
    return Status.CHECK_FAILED if unmet else Status.DONE


def pairs(texts: Sequence[str], flag: str, form: str, bare: bool = False) -> dict[str, str]:
    """The values of a repeated NAME=VALUE option. If `bare`, one may lack its name."""
    found: dict[str, str] = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.rpartition("="))
        if not value or not (name or bare):
            raise UsageError(f'{flag} takes {form}, not "{text}"')
        if found.setdefault(name, value) != value:
            raise UsageError(f'{flag} gives "{name}" two different values')
    return found


def one_top(arguments: argparse.Namespace) -> str | None:
    top, *others = arguments.top or [None]
    if others:
        raise UsageError("this command takes one top event; give --top once")
    return top and str(top)


def add_models(parser: argparse.ArgumentParser, meaning: str | None = None) -> None:
    parser.add_argument(
        "models",
        nargs="+",
        metavar="MODEL",
        help=meaning
        or "files that form one model (XML, equations, CSV, XLSX, TOML), or example:NAME",
    )
    parser.add_argument(
        "--data",
        action="append",
        default=[],
        metavar="TABLE",
        help="values from CSV, XLSX, XML or TOML that override the model's; may repeat",
    )
    parser.add_argument(
        "--mission-time",
        metavar="T",
        help="such as 720, 90min, 30d or 5y (default: the model's, else 8760 hours)",
    )


def add_selection(parser: argparse.ArgumentParser, top: str | None = None) -> None:
    parser.add_argument(
        "--top",
        action="append",
        metavar="NAME",
        help=top
        or "a gate, sequence or initiating event; may repeat (default: every top and sequence)",
    )
    add_settings(parser)


def add_settings(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="what if a house event, basic event or parameter had this value; may repeat",
    )


def add_moment(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--at",
        metavar="T|DATE",
        help="take the tree in force at this moment, with the running stage's top event",
    )
    add_stage(parser)


def add_stage(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--stage",
        metavar="NAME",
        help="take this stage's tree (without --at: at its end in the last cycle)",
    )


def _count(text: str) -> int | Literal["all"]:
    if text.lower() == "all":
        return "all"
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f'"{text}" is neither a whole number nor "all"')
    return int(text)


def add_tables(parser: argparse.ArgumentParser, tables: Sequence[str], listed: str) -> None:
    parser.add_argument(
        "--table", choices=tables, help=f"the table that CSV holds (default: {tables[0]})"
    )
    parser.add_argument(
        "--decimal-comma",
        action="store_true",
        help="write CSV with semicolons and decimal commas, for a Russian or Ukrainian Excel",
    )
    parser.add_argument(
        "--list",
        type=_count,
        metavar="N|all",
        help=f"how many {listed} to list (default: {_ON_SCREEN} on screen, {_IN_FILES} in files)",
    )


def add_thresholds(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("significance").add_argument
    for name, measure in (("fv", "Fussell-Vesely (default: 0.005)"), ("raw", "RAW (default: 2)")):
        add(f"--{name}-threshold", type=share, metavar="X", help=f"the significant {measure}")


def add_limits(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("limits")
    add = group.add_argument
    add("--jobs", type=int, metavar="N", help="how many cores to use (default: all)")
    add("--memory", metavar="SIZE", help="such as 4GB (default: 80%% of the free memory)")
    add("--timeout", metavar="T", help="such as 60s or 10min; a bare number is in seconds")
    return group


def keywords(arguments: argparse.Namespace, names: str) -> dict[str, Any]:
    """The named options, which the public function takes under the same names."""
    return {name: getattr(arguments, name) for name in names.split()}


def add_output(parser: argparse.ArgumentParser, formats: Sequence[str]) -> None:
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help="write a file in the format of its suffix; may repeat",
    )
    parser.add_argument(
        "--format",
        metavar="|".join(formats),
        help=f"the format of the standard output (default: {formats[0]})",
    )
    parser.set_defaults(default_format=formats[0])


def load_model(arguments: argparse.Namespace) -> "ftree.Model":
    return with_settings(ftree.load(*arguments.models, data=arguments.data), arguments)


def with_settings(model: "ftree.Model", arguments: argparse.Namespace) -> "ftree.Model":
    values = pairs(arguments.set, "--set", "NAME=VALUE")
    return ftree.what_if(model, values) if values else model


class Output(NamedTuple):
    format: str
    # None for the standard output.
    path: str | None

    def write(self, result: object, **options: Any) -> None:
        with warnings.catch_warnings(record=True) as raised:
            warnings.simplefilter("always", UserWarning)
            target = self.path or standard_output(self.format)
            ftree.export(result, target, format=self.format, **options)
        warn(dict.fromkeys(str(found.message) for found in raised))


def _inputs(arguments: argparse.Namespace) -> list[str]:
    given = (getattr(arguments, name, None) for name in ("models", "data", "cases", "codes"))
    return [file for own in given if own for file in ([own] if isinstance(own, str) else own)]


def plan_outputs(arguments: argparse.Namespace, kind: type) -> list[Output]:
    """Where the result will go. A wrong format or path is refused now, before any long work."""
    outputs = [Output(format_of(path), path) for path in arguments.output]
    if len({os.path.realpath(path) for path in arguments.output}) < len(outputs):
        raise UsageError("-o names the same file twice")
    if not outputs or (arguments.format and arguments.format not in {o.format for o in outputs}):
        outputs.append(Output(arguments.format or arguments.default_format, None))
    for output in outputs:
        writer_for(kind, output.format)
        if output.path:
            check_target(output.path, _inputs(arguments))
        elif output.format in BINARY and sys.stdout.isatty():
            raise UsageError(
                f"{output.format} is not for a terminal; write -o FILE.{output.format}"
            )
    for option in ("table", "decimal_comma"):
        if getattr(arguments, option, None) and "csv" not in {output.format for output in outputs}:
            raise UsageError(
                f"--{option.replace('_', '-')} needs CSV output: --format csv, or -o FILE.csv"
            )
    return outputs


def listed_in(output: Output, arguments: argparse.Namespace) -> int | Literal["all"]:
    chosen: int | Literal["all"] | None = arguments.list
    if chosen is None:
        return _ON_SCREEN if output == ("text", None) else _IN_FILES
    return chosen


def deliver(result: Any, outputs: Iterable[Output], arguments: argparse.Namespace) -> None:
    """Writes a result that has tables."""
    warn(result.warnings)
    outputs = list(outputs)
    if any(output.format == "csv" for output in outputs):
        for note in getattr(getattr(result, "model", result), "notes", ()):
            tell(f"note: {note}")
    for output in outputs:
        extra = keywords(arguments, "table decimal_comma" * (output.format == "csv"))
        output.write(result, listed=listed_in(output, arguments), **extra)


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        tell(f"warning: {message}")
