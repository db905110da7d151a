"""The command line. Each command is one module, and one call of a public function.

The module of a command has a `SUMMARY`, `add_arguments(parser)` and `run(arguments)`.
"""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

import ftree
from ftree.messages import LimitError, Message, ModelError, UsageError, use_wording

from .common.console import Status, tell, tell_error, until_pipe_closes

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


def program() -> int:
    """Run `main` in a process that ends with it."""
    status: int | None = None

    def exit_without_freeing() -> None:
        """End the process before Python frees each object, which is slow and of no use."""
        if status is not None:
            for stream in (sys.stdout, sys.stderr):
                with suppress(OSError):
                    stream.flush()
            os._exit(status)

    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            # A scheduler may start the program with this stream closed.
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115

    # It is registered first, so it runs after the clean-up of the libraries that a command loads.
    atexit.register(exit_without_freeing)
    try:
        status = main()
    except SystemExit as stop:
        # argparse ends so after the help, and after a wrong option.
        status = int(stop.code or 0)
    return status


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    # Nothing here multiplies large matrices, and BLAS would start a thread for each core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A large model is millions of objects without cycles, which the collector would keep scanning.
    gc.set_threshold(200_000, 20, 100)
    words = list(sys.argv[1:] if argv is None else argv)
    with use_wording(interface="command line"):
        if not words:
            _parser().print_help(sys.stderr)
            return Status.BAD_CALL
        return _run(_parse(words))


def _parser(command_names: Sequence[str] = _COMMANDS) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ftree",
        description=str(
            Message("Exact probabilities, minimal cut sets and importance for fault trees.")
        ),
        epilog=str(Message("Start with: ftree analyze example:coke")),
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"ftree {ftree.__version__}")
    parser.add_argument(
        "--debug", action="store_true", help=str(Message("Show a traceback on any error."))
    )
    commands = parser.add_subparsers(
        title=str(Message("commands")), metavar="COMMAND", required=True
    )
    for name in command_names:
        module = import_module(f".{name}", __name__)
        summary = str(module.SUMMARY)
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.register("type", int, _integer)
        module.add_arguments(command)
        command.add_argument(
            "--debug", action="store_true", default=argparse.SUPPRESS, help=argparse.SUPPRESS
        )
        command.set_defaults(run=module.run, command=command)
    return parser


def _integer(text: str) -> int:
    """Read an integer exactly. One that no float can hold is refused."""
    if sum(map(str.isdigit, text)) > sys.float_info.max_10_exp:
        message = Message("This number is too large. The largest is about 1e308.")
        raise argparse.ArgumentTypeError(str(message))
    return int(text)


def _parse(words: list[str]) -> argparse.Namespace:
    # Loading only the command that was named keeps the start quick.
    parser = _parser(words[:1] if words[0] in _COMMANDS else _COMMANDS)
    arguments, extra = parser.parse_known_args(words)
    if hasattr(arguments, "models") and not any(word.startswith("-") for word in extra):
        # argparse stops collecting the files at the first option.
        arguments.models += extra
    elif extra:
        arguments.command.error(
            str(Message("unrecognized arguments: {words}", words=" ".join(extra)))
        )
    return arguments


def _run(arguments: argparse.Namespace) -> int:
    status: int = Status.DONE
    try:
        with until_pipe_closes():
            status = int(arguments.run(arguments))
    except (Exception, KeyboardInterrupt) as error:
        if arguments.debug:
            raise
        return _report_error(error)
    return status


def _report_error(error: BaseException) -> Status:
    """Tell the user why the command has ended, and return the status for that cause."""
    match error:
        case KeyboardInterrupt():
            tell_error(Message("interrupted"))
            return Status.INTERRUPTED
        case MemoryError():
            tell_error(Message("The limit of the system's memory was reached."))
            return Status.LIMIT
        case OSError():
            reason = error.strerror or str(error)
            tell_error(Message("Cannot write the output: {reason}.", reason=reason))
            return Status.BAD_CALL
        case ModelError():
            for line in error.lines():
                tell(line)
            return Status.BAD_INPUT
        case UsageError() | LimitError():
            tell_error(error.description)
            return Status.LIMIT if isinstance(error, LimitError) else Status.BAD_CALL
    tell_error(
        Message(
            "This is an internal error: {error}. Run again with --debug to see where.",
            error=repr(error),
        )
    )
    return Status.INTERNAL_ERROR
