"""Where a result comes from: its input, its warnings, its method, and how to repeat the run."""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from ftree.domain.model import Model
from ftree.messages import Message, Text

from .blocks import Fact, Facts, Paragraph, Section
from .formatting import Words
from .shells import cmd_command, posix_command, powershell_command

WARNINGS_KEY = "warnings"

_DISTRIBUTION = "ftree-reliability"
_IS_WINDOWS = sys.platform == "win32"


class Invocation(NamedTuple):
    """The command that gives a result again.

    `checksums` has the SHA-256 of each input file. If the input is not `from_files`, no command
    can repeat the run.
    """

    command: str
    files: Sequence[str]
    options: Mapping[str, object]
    checksums: Mapping[str, str]
    from_files: bool = True

    def facts(self) -> list[Fact]:
        """Return the version of the program, the command line and the checksums."""
        # This import is slow, and text output does not need it.
        from importlib.metadata import version

        flags = self._flags()
        facts: list[Fact] = [(Message("Program"), f"ftree {version(_DISTRIBUTION)}")]
        if self.from_files:
            # A word that starts with a hyphen would be taken for an option.
            files = [f"./{file}" if file.startswith("-") else file for file in self.files]
            facts += _command_facts(["ftree", self.command, *files, *flags])
        else:
            facts.append((Message("Options"), _command_line(flags) or Message("none")))
            facts.append((Message("Input"), Message("The model was built or altered in Python.")))
        for file, digest in self.checksums.items():
            facts.append((Message("SHA-256 of {file}", file=file), digest))
        return facts

    def _flags(self) -> list[str]:
        words = []
        for name, given in self.options.items():
            for value in given if isinstance(given, list | tuple) else [given]:
                flag = "--" + name.replace("_", "-")
                if value is True:
                    words.append(flag)
                elif str(value).startswith("-"):
                    words.append(f"{flag}={value}")
                else:
                    words += [flag, str(value)]
        return words


def _command_facts(words: Sequence[str]) -> list[Fact]:
    """Return the command for the shell of this system, or for both shells of Windows."""
    command = _command_line(words)
    if _IS_WINDOWS and command != cmd_command(words):
        return [
            (Message("To repeat in PowerShell"), command),
            (Message("To repeat in Command Prompt"), cmd_command(words)),
        ]
    return [(Message("To repeat"), command)]


def _command_line(words: Sequence[str]) -> str:
    return powershell_command(words) if _IS_WINDOWS else posix_command(words)


def invocation_of(
    command: str, models: Sequence[Model], options: Mapping[str, object]
) -> Invocation:
    """Return the invocation of a command on models. The last model gives the data and settings."""
    file_groups = dict.fromkeys(model.files for model in models)
    files = [file for group in file_groups for file in group]
    settings = [f"{name}={value}" for name, value in models[-1].settings.items()]
    all_options = {"data": list(models[-1].data_files), **options, "set": settings}
    checksums = {file: digest for model in models for file, digest in model.checksums.items()}
    from_files = all(model.checksums for model in models)
    return Invocation(command, files, all_options, checksums, from_files)


class Provenance(NamedTuple):
    """What a report opens and closes with.

    `facts` say what was analysed, and `method` says how. `unlisted` takes the number of rows that
    the data tables list, and says what they then omit.
    """

    facts: Sequence[Fact]
    warnings: Sequence[Words]
    method: Sequence[Fact]
    invocation: Invocation | None
    unlisted: Callable[[int], Iterable[Text]] | None = None

    @property
    def run(self) -> list[Fact]:
        """The facts about this run of the program."""
        return self.invocation.facts() if self.invocation else []

    def closing_sections(self, left_out: Iterable[Words]) -> list[Section]:
        """Return the sections that a paged report ends with."""
        warnings = [Paragraph(warning, "warning") for warning in self.warnings]
        notes = [Paragraph(note, "note") for note in dict.fromkeys(left_out)]
        sections = [
            Section(Message("Warnings"), warnings, key=WARNINGS_KEY),
            Section(Message("Left out"), notes),
            Section(Message("Method and assumptions"), [Facts(self.method)] if self.method else []),
            Section(Message("This run"), [Facts(self.run)] if self.invocation else []),
        ]
        return [section for section in sections if section.blocks]
