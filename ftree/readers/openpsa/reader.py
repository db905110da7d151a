"""Reads files in two passes: first what each declares, then, with all names known, its content."""

import hashlib
import os
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from ftree.domain.ccf import CommonCauseGroup
from ftree.domain.dates import to_date
from ftree.domain.events import BasicEvent, Gate, HouseEvent
from ftree.domain.expressions import UNITS, parameters_in
from ftree.domain.model import Model
from ftree.domain.quantities import to_hours
from ftree.domain.stages import Cycle
from ftree.domain.structural_keys import StructuralInterner
from ftree.messages import Problem, Speller, errors_among, warning

from ..text import read_bytes, refusal
from ..xml import Element, Parsed, parse_xml
from . import event_trees
from .alignments import read_cycle
from .changes import read_changes
from .common_causes import declare_members, read_group
from .definitions import DefinitionReader, parameter
from .document import REFUSED, Description, Document, tag_of
from .expressions import ExpressionReader
from .formulas import EVENT_KINDS, FormulaReader
from .includes import Includes
from .instructions import InstructionReader
from .scopes import Declaration, Namespace, Scope
from .substitutions import read_substitution

_DEFINITIONS = {f"define-{kind}": kind for kind in (*EVENT_KINDS, "parameter")}
_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_OTHERS = ("define-alignment", "define-rule", "define-CCF-group", "define-substitution", "include")
_TAGS = (*_DEFINITIONS, *_CONTAINERS, *event_trees.TAGS, *_OTHERS)


class OpenPsaReader:
    def __init__(self, strict: bool = False) -> None:
        """If `strict`, each XML file is also held to the schema."""
        self._strict = strict
        self.problems: list[Problem] = []
        self._events, self._parameters = Namespace(), Namespace()
        self._formulas = FormulaReader(self._events)
        self._expressions = ExpressionReader(self._parameters)
        self._instructions = InstructionReader(self._formulas, self._expressions)
        self._definitions = DefinitionReader(self._formulas, self._expressions)
        self._scenarios = event_trees.ScenarioReader(
            self._formulas, self._expressions, self._instructions
        )
        self._groups = Namespace()
        self._substitutions: list[tuple[Element, Scope]] = []
        self._includes = Includes()
        self.incomplete = False
        self.checksums: dict[str, str] = {}
        # Whether the file being read is data, whose definitions take the place of the model's.
        self._overriding = False
        # The data file that last gave each name its value.
        self.overridden: dict[str, str] = {}
        # The names that a system file will bring, which data may give laws too.
        self.expected: set[str] = set()
        self._new_data: list[Declaration] = []
        self._start: datetime | None = None
        self._duplicates: list[Declaration] = []
        self._alignments: list[tuple[Element, Scope]] = []
        self._name = self._label = ""
        self._attributes: dict[str, str] = {}
        self._notes: list[str] = []
        self._mission_time: float | None = None

    def add(self, parsed: Parsed, name: str, as_data: bool, native: bool = True) -> None:
        """A file that has been included is not read again. `native`: it was XML to begin with."""
        self._overriding = as_data
        if as_data or os.path.realpath(name) not in self._includes.read:
            self._read_file(parsed, name, None, native)

    def _read_file(
        self, parsed: Parsed, name: str, outer: Scope | None, native: bool = True
    ) -> None:
        root, document = parsed.root, Document(name, parsed.counted_lines, self.problems)
        self.problems += parsed.warnings
        if self._strict and native:
            from .schema import check_schema

            check_schema(root, document)
        for own in root.iterfind("{*}attributes/{*}attribute[@type='original-name']"):
            document.originals[own.get("name", "")] = own.get("value") or own.get("name", "")
        scope, tag = replace(outer, document=document) if outer else Scope(document), tag_of(root)
        self._includes.read.add(os.path.realpath(name))
        self._includes.open.append(name)
        try:
            if tag in ("opsa-mef", "open-psa"):
                self._read_root(root, scope)
            elif tag in _TAGS or tag in REFUSED:
                self._declare(root, scope)
            else:
                message = f"this is not an Open-PSA model: its root is <{tag}>, not <opsa-mef>"
                raise refusal(message, name, root.sourceline)
        finally:
            self._includes.open.pop()

    def _include(self, element: Element, scope: Scope) -> None:
        errors = scope.document.errors
        if name := self._includes.target(element, scope.document):
            data = read_bytes(Path(name), name)
            self.checksums[name] = hashlib.sha256(data).hexdigest()
            self._read_file(parse_xml(data, name), name, scope)
        # Without the file, every name in it would only add a false error.
        self.incomplete |= scope.document.errors > errors

    def _read_root(self, root: Element, scope: Scope) -> None:
        document = scope.document
        description = document.describe(root, "name", "version", "author", "date")
        if not self._overriding:
            name = root.get("name", "").strip() and document.text(root, "name")
            self._name, self._label = self._name or name or "", self._label or description.label
        self._attributes = description.attributes | self._attributes
        self._read_settings(description, document)
        for child in description.content:
            self._declare(child, scope)

    def _read_settings(self, description: Description, document: Document) -> None:
        if note := description.attributes.get("note"):
            self._notes.append(note)
        time = document.setting(description, "mission-time", to_hours)
        if time is not None and self._mission_time not in (None, time):
            message = f"the mission time is {time:g} h here and {self._mission_time:g} h earlier"
            document.error(description.places["mission-time"], message)
        elif time is not None:
            self._mission_time = time
        self._read_start(description, document)

    def _read_start(self, description: Description, document: Document) -> None:
        start = document.setting(description, "start", to_date)
        if start is not None and self._start not in (None, start):
            message = f"the start is {start} here and {self._start} earlier"
            document.error(description.places["start"], message)
        self._start = self._start or start

    def _declare(self, element: Element, scope: Scope) -> None:
        tag = tag_of(element)
        if tag in _DEFINITIONS:
            self._declare_definition(element, _DEFINITIONS[tag], scope)
        elif tag in _CONTAINERS:
            description = scope.document.describe(element, "name", "role")
            inner = self._enter(element, description, scope)
            for child in description.content:
                self._declare(child, inner)
        elif tag == "include":
            self._include(element, scope)
        elif self._overriding:
            scope.document.error(
                element, f"data holds basic events, house events and parameters, not <{tag}>"
            )
        elif tag in event_trees.TAGS:
            self._scenarios.declare(element, scope)
        elif tag == "define-substitution":
            self._substitutions.append((element, scope))
        elif tag == "define-CCF-group":
            description = scope.document.describe(element, "name", "model")
            if name := scope.document.text(element, "name"):
                name = ".".join((*scope.path, name)) if scope.private else name
                self._groups.declare(
                    Declaration("common-cause-group", name, element, description, scope), name
                )
        elif tag == "define-alignment":
            self._alignments.append((element, scope))
            self._read_start(scope.document.describe(element, "name"), scope.document)
        elif tag == "define-rule":
            description = scope.document.describe(element, "name")
            if name := scope.document.text(element, "name"):
                rule = Declaration("rule", name, element, description, scope)
                self._instructions.rules.declare(rule, name)
        else:
            scope.document.refuse(element, "a definition", _TAGS)

    def _enter(self, element: Element, description: Description, scope: Scope) -> Scope:
        self._read_settings(description, scope.document)
        scope = replace(
            scope,
            private=_is_private(element, scope),
            attributes={**scope.attributes, **description.attributes},
        )
        if tag_of(element) == "model-data":
            return scope
        name = scope.document.text(element, "name") or "?"
        component = scope.component
        if tag_of(element) == "define-component":
            component = f"{component}.{name}" if component else name
        return replace(scope, path=(*scope.path, name), component=component)

    def _declare_definition(self, element: Element, kind: str, scope: Scope) -> None:
        document, is_parameter = scope.document, kind == "parameter"
        description = document.describe(element, "name", "role", *(["unit"] * is_parameter))
        name = document.text(element, "name")
        if name is None:
            return
        path = ".".join((*scope.path, name))
        name = path if _is_private(element, scope) else name
        declaration = Declaration(kind, name, element, description, scope)
        if is_parameter:
            declaration.unit = document.choice(element, "unit", UNITS)
        names = self._parameters if is_parameter else self._events
        old = names.declarations.get(name) if self._overriding else None
        if self._overriding and description.content:
            self.overridden[name] = self._includes.open[0]
        if self._overriding and (kind == "gate" or (old and old.kind != kind)):
            document.error(
                element, f"data cannot define {old or declaration}; it gives values only"
            )
        elif old and old.scope.document is not document:
            names.replace(old, declaration)
        elif not names.declare(declaration, path):
            self._duplicates.append(declaration)
        elif self._overriding:
            self._new_data.append(declaration)

    def finish(self, default_name: str) -> Model:
        read = self._definitions
        members = {
            g.name: declare_members(g, self._events) for g in self._groups.declarations.values()
        }
        events = {name: read.event(found) for name, found in self._events.declarations.items()}
        # A reference may give its unit to a parameter, so all are read before any is made.
        values = [(d, read.expression(d)) for d in self._parameters.declarations.values()]
        for duplicate in self._duplicates:
            (read.expression if duplicate.kind == "parameter" else read.event)(duplicate)
        groups = [
            self._group(self._groups.declarations[n], own, events) for n, own in members.items()
        ]
        substitutions = [read_substitution(*own, self._formulas) for own in self._substitutions]
        scenarios, cycle = self._scenarios.read(), self._cycle()
        changes = tuple(read_changes(self._instructions, self._events, self._start))
        self.problems += self._scenarios.test_problems()
        parameters = [parameter(found, value) for found, value in values]
        parameters += (own for group in groups if group for own in group.parameters())
        every = [*events.values(), *self._formulas.implicit.values()]
        model = Model(
            name=self._name or default_name,
            label=self._label,
            gates={e.name: e for e in every if isinstance(e, Gate)},
            basic_events={e.name: e for e in every if isinstance(e, BasicEvent)},
            house_events={e.name: e for e in every if isinstance(e, HouseEvent)},
            parameters={own.name: own for own in parameters},
            cycle=cycle,
            changes=changes,
            start=self._start,
            scenarios=scenarios,
            common_causes=tuple(filter(None, groups)),
            substitutions=tuple(filter(None, substitutions)),
            stated_mission_time=self._mission_time,
            attributes=self._attributes,
            notes=tuple(dict.fromkeys(self._notes)),
        )
        self._report_idle_data(model)
        return model

    def _group(
        self, found: Declaration, members: list[Declaration], events: dict[str, Any]
    ) -> CommonCauseGroup | None:
        """Puts the group's gates and events in place of its members."""
        if (group := read_group(found, members, self._expressions)) is None:
            return None
        self.problems += (problems := list(group.problems()))
        if errors_among(problems):
            return None
        own, catalogue = {name: events[name] for name in group.members}, StructuralInterner()
        for event in own.values():
            if event.probability is not None and catalogue.number(
                event.probability
            ) != catalogue.number(group.distribution):
                message = f'"{event.name}" has a law of its own, but that of {found} counts'
                self.problems.append(warning(message, event.location))
        made = {event.name: event for event in group.events(own)}
        taken = [name for name in made if name in events and name not in own]
        taken += [p.name for p in group.parameters() if p.name in self._parameters.declarations]
        if taken:
            found.scope.document.error(
                found.element, f'{found} needs the name "{taken[0]}" for itself'
            )
        events.update(made)
        return group

    def _report_idle_data(self, model: Model) -> None:
        if not self._new_data:
            return
        laws = [
            *(e.probability for e in model.basic_events.values()),
            *(p.value for p in model.parameters.values()),
        ]
        parameters = {name for law in laws for name in parameters_in(law)}
        events = model.used | self.expected
        for found in self._new_data:
            used = parameters if found.kind == "parameter" else events
            if found.name not in used and found.group is None:
                hint = Speller(sorted(used)).hint(found.name, loosely=False)
                found.scope.document.warn(
                    found.element, f"{found} matches nothing in the model.{hint}"
                )

    def _cycle(self) -> Cycle | None:
        for element, scope in self._alignments[1:]:
            message = "this is a second <define-alignment>; ftree reads one process cycle a model"
            scope.document.error(element, message)
        return (
            read_cycle(*self._alignments[0], self._events, self._instructions)
            if self._alignments
            else None
        )


def _is_private(element: Element, scope: Scope) -> bool:
    role = scope.document.choice(element, "role", ("public", "private"))
    return scope.private if role is None else role == "private"
