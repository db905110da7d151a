"""The command line. Each command is one call of a public function."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

import ftree
from ftree.messages import LimitError, ModelError, UsageError, use_wording

from .console import Status, tell

_COMMANDS = (
    "analyze",
    "validate",
    "draw",
    "timeline",
    "compare",
    "sweep",
    "improve",
    "availability",
    "fit",
    "plan",
    "convert",
    "examples",
)
_STATUSES = {ModelError: Status.BAD_INPUT, UsageError: Status.BAD_CALL, LimitError: Status.LIMIT}


def _parser(names: Sequence[str] = _COMMANDS) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ftree",
        description="Exact probabilities, minimal cut sets and importance for fault trees.",
        epilog="Start with: ftree analyze example:coke",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"ftree {ftree.__version__}")
    parser.add_argument("--debug", action="store_true", help="show a traceback on any error")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in names:
        module = import_module(f".{name}", __name__)
        summary = module.SUMMARY
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        module.add_arguments(command)
        command.add_argument(
            "--debug", action="store_true", default=argparse.SUPPRESS, help=argparse.SUPPRESS
        )
        command.set_defaults(run=module.run, command=command)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    with use_wording(interface="command line"):
        return _run(argv)


def _run(argv: Sequence[str] | None) -> int:
    # Nothing here multiplies large matrices, and BLAS would start a thread for each core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A large model is millions of objects without cycles, which the collector would keep scanning.
    gc.set_threshold(200_000, 20, 100)
    words = list(sys.argv[1:] if argv is None else argv)
    parser = _parser(words[:1] if words and words[0] in _COMMANDS else _COMMANDS)
    if not words:
        parser.print_help(sys.stderr)
        return Status.BAD_CALL
    arguments, extra = parser.parse_known_args(words)
    if hasattr(arguments, "models") and not any(word.startswith("-") for word in extra):
        # argparse stops collecting the files at the first option.
        arguments.models += extra
    elif extra:
        arguments.command.error(f"unrecognized arguments: {' '.join(extra)}")
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python must not try to flush again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Status.DONE
    except (Exception, KeyboardInterrupt) as error:
        if arguments.debug:
            raise
        return _report(error)
    return status


def _report(error: BaseException) -> Status:
    if isinstance(error, KeyboardInterrupt):
        tell("ftree: interrupted")
        return Status.INTERRUPTED
    if isinstance(error, MemoryError):
        error = LimitError("stopped at the limit of the system's memory")
    elif isinstance(error, OSError):
        error = UsageError(f"cannot write the output: {error.strerror}")
    if isinstance(error, ModelError):
        for line in error.lines():
            tell(line)
    elif type(error) in _STATUSES:
        tell(f"ftree: {error}")
    else:
        tell(f"ftree: internal error: {error!r}. Run again with --debug to see where.")
    return _STATUSES.get(type(error), Status.INTERNAL_ERROR)


def program() -> int:
    """`main` for a process that ends with it."""
    status = main()
    # At exit Python would otherwise scan every object again, several times.
    gc.freeze()
    return status
