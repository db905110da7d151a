"""Reads Open-PSA files in two passes: what each file declares, and then the content.

The builder starts the second pass when it knows the names of all files, in every format.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from ftree.domain.event_trees import EventTreeSet
from ftree.messages import Message

from ..builder import ModelBuilder
from ..text import file_error, read_bytes
from ..xml import Element, parse_xml
from .alignments import read_alignment
from .common_causes import GroupReader
from .definitions import DEFINITION_KINDS, DefinitionReader
from .document import REFUSED, Document, tag_of
from .event_trees import EventTreeReader
from .expressions import ExpressionReader
from .formulas import FormulaReader
from .includes import included_file
from .initiating_events import CONSEQUENCE_TAGS, INITIATING_EVENT_TAGS, InitiatingEventReader
from .instructions import InstructionReader
from .scopes import Scope
from .substitutions import read_substitution

_ROOTS = ("opsa-mef", "open-psa")
_CONTAINERS = ("define-fault-tree", "define-component", "model-data")


def read(builder: ModelBuilder, content: bytes, name: str) -> None:
    """Add an Open-PSA file, and the files that it includes, to a model."""
    builder.shared(_OpenPsaReader).read_file(content, name)


class _OpenPsaReader:
    """Reads all the Open-PSA files of one model, since their event trees refer to one another."""

    def __init__(self, builder: ModelBuilder) -> None:
        self._builder = builder
        self._formulas = formulas = FormulaReader(builder)
        self._expressions = expressions = ExpressionReader(builder)
        self._definitions = DefinitionReader(builder, formulas, expressions)
        self._instructions = InstructionReader(builder, formulas, expressions)
        self._groups = GroupReader(builder, expressions)
        self._event_trees = EventTreeReader(builder.log, self._instructions)
        self._initiating = InitiatingEventReader(builder.log, formulas, expressions)
        self._substitutions: list[tuple[Element, Scope]] = []
        # The files that are being read, outermost first.
        self._open_files: list[str] = []
        # What to do with each element that only a model file, and no data file, may hold.
        self._structure_handlers: dict[str, Callable[[Element, Scope], None]] = {
            "define-event-tree": self._event_trees.declare,
            **dict.fromkeys(INITIATING_EVENT_TAGS, self._initiating.declare_initiating_event),
            **dict.fromkeys(CONSEQUENCE_TAGS, self._initiating.declare_consequence),
            "define-alignment": self._declare_alignment,
            "define-rule": self._instructions.declare_rule,
            "define-CCF-group": self._groups.declare,
            "define-substitution": self._declare_substitution,
        }
        self._known_tags = (*DEFINITION_KINDS, *_CONTAINERS, *self._structure_handlers, "include")
        builder.defer("declare", self._groups.declare_members)
        builder.defer("structure", self._read_structures)
        builder.defer("check", self._check_tests)

    def read_file(self, content: bytes, name: str, outer: Scope | None = None) -> None:
        """Declare what a file holds. An included file continues the `outer` scope."""
        parsed = parse_xml(content, name)
        self._builder.log.extend(parsed.warnings)
        root, document = parsed.root, Document(name, parsed, self._builder.log)
        if self._builder.strict:
            from .schema import check_schema

            check_schema(root, document)
        scope = Scope(document) if outer is None else outer._replace(document=document)
        tag = tag_of(root)
        self._open_files.append(name)
        try:
            if tag in _ROOTS:
                self._declare_root(root, scope)
            elif tag in self._known_tags or tag in REFUSED:
                self._declare(root, scope)
            else:
                message = Message(
                    "This is not an Open-PSA model: its root is <{tag}>, not <opsa-mef>.", tag=tag
                )
                raise file_error(message, name, root.sourceline, code="not-open-psa")
        finally:
            self._open_files.pop()

    def _declare_root(self, root: Element, scope: Scope) -> None:
        document = scope.document
        label, attributes, content = document.describe(root, "name", "version", "author", "date")
        name = root.get("name", "").strip()
        if name:
            name = document.original_names.get(name, name)
        self._builder.describe_model(name, label, attributes)
        for child in content:
            self._declare(child, scope)

    def _declare(self, element: Element, scope: Scope) -> None:
        document, tag = scope.document, tag_of(element)
        if tag in DEFINITION_KINDS:
            self._definitions.declare(element, DEFINITION_KINDS[tag], scope)
        elif tag in _CONTAINERS:
            _, attributes, content = document.describe(element, "name", "role")
            self._builder.properties.read_settings(attributes)
            inner_scope = scope.enter(element, attributes.values)
            for child in content:
                self._declare(child, inner_scope)
        elif tag == "include":
            self._include(element, scope)
        elif self._builder.refuse_in_data(f"<{tag}>", document.locate(element)):
            return
        elif tag in self._structure_handlers:
            self._structure_handlers[tag](element, scope)
        else:
            complaint = Message("<{tag}> is not a definition.", tag=tag)
            document.refuse(element, complaint, self._known_tags)

    def _include(self, element: Element, scope: Scope) -> None:
        earlier_errors = scope.document.error_count
        name = included_file(element, scope.document, self._open_files)
        if scope.document.error_count > earlier_errors:
            self._builder.mark_incomplete()
        if name is not None and not self._builder.has_file(name):
            content = read_bytes(Path(name), name)
            self._builder.record_file(name, content)
            self.read_file(content, name, scope)

    def _declare_alignment(self, element: Element, scope: Scope) -> None:
        builder, document = self._builder, scope.document
        events = builder.definitions.events
        read_cycle = partial(read_alignment, element, scope, events, self._instructions)
        builder.declare_cycle(read_cycle, document.locate(element), "<define-alignment>")
        builder.properties.read_start(document.describe(element, "name").attributes)

    def _declare_substitution(self, element: Element, scope: Scope) -> None:
        self._substitutions.append((element, scope))

    def _read_structures(self) -> None:
        self._groups.read_all()
        for element, scope in self._substitutions:
            if substitution := read_substitution(element, scope, self._formulas):
                self._builder.add_substitution(substitution)
        self._builder.add_event_trees(
            EventTreeSet(
                self._event_trees.read_all(),
                self._initiating.read_initiating_events(),
                self._initiating.read_consequences(),
            )
        )

    def _check_tests(self) -> None:
        initiating_events = self._initiating.initiating_events.by_name
        self._event_trees.check_tests(self._expressions.tests, initiating_events)
