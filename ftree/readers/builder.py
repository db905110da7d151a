"""The one route into a Model. Every reader calls this builder, and so does `ftree.build`."""

import hashlib
import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Literal, TypeAlias, TypeVar, cast

from ftree.domain.ccf import CommonCauseGroup
from ftree.domain.checks.model import check_model
from ftree.domain.event_trees import EventTreeSet
from ftree.domain.events import BasicEvent, Event, Gate, HouseEvent
from ftree.domain.expressions import Parameter
from ftree.domain.model import Model
from ftree.domain.stages import Cycle, PlannedChange
from ftree.domain.substitutions import Substitution
from ftree.domain.transforms.data.overrides import lost_settings, settable_parameters
from ftree.domain.transforms.data.rows import DataRow
from ftree.messages import ElementName, Location, Message, ModelError, Problem, errors_among

from .attributes import Attributes
from .declarations import Definition, Namespace
from .definitions import Defined, DefinitionTable, kind_of
from .overlays import Overlays
from .problem_log import ProblemLog
from .properties import ModelProperties
from .references import Resolver
from .stages import Rule, read_changes
from .structures import Structures

if TYPE_CHECKING:
    from .block_diagrams import BlockDiagram

T = TypeVar("T")

# The moments in `finish` at which a reader can do more work:
# - "declare": all files are read, and it is the last chance to declare a name;
# - "structure": all gates, events and parameters are read;
# - "check": the cycle and the changes are read too.
Step: TypeAlias = Literal["declare", "structure", "check"]


class ModelBuilder:
    """Takes the parts of a model as domain objects, in any order, and makes one checked Model.

    The builder does all the work that does not depend on a format. It reports repeated
    definitions, resolves names across files, adds the basic events that are used but never
    defined, lets data override the model, and runs the final check. A simple reader needs only
    `add`, and `log` for its errors.

    `base` is a model to extend. If `strict` is true, a reader holds its file to the official
    schema of the format, where there is one.

    >>> from ftree import BasicEvent, Gate, any_of
    >>> builder = ModelBuilder()
    >>> builder.add(Gate("no-flow", any_of("pump", "valve")))
    >>> builder.add(BasicEvent("pump", 0.1))
    >>> list(builder.finish().basic_events)
    ['pump', 'valve']
    """

    def __init__(self, base: Model | None = None, *, strict: bool = False) -> None:
        self._base = base or empty_model()
        self.strict = strict
        self.log = ProblemLog()
        self.properties = ModelProperties(self._base, self.log)
        self.definitions = DefinitionTable(self.log)
        self.resolver = Resolver(self.definitions, self.log)
        self.rules: Namespace[Rule] = Namespace(self.log)
        self._structures = Structures(self.definitions, self.log)
        self._overlays = Overlays(self.log)
        base_objects: list[Event | Parameter] = [
            *self._base.events(),
            *self._base.parameters.values(),
        ]
        self._objects = {_key_of(item): item for item in base_objects}
        self._defined_objects = base_objects
        self._changes: list[PlannedChange] = []
        self._files: list[str] = []
        self._data_files: list[str] = []
        self._checksums: dict[str, str] = {}
        self._real_paths: set[str] = set()
        self._is_incomplete = False
        self._deferred: dict[Step, list[Callable[[], None]]] = defaultdict(list)
        self._shared: dict[object, object] = {}
        # Whether the current file is data, whose values take the place of the model's.
        self.is_data = False

    # Files

    def start_file(self, name: str, is_data: bool = False) -> None:
        """Say which file the next parts come from. Data files come after all model files."""
        self.is_data = is_data
        (self._data_files if is_data else self._files).append(name)

    @property
    def _position(self) -> int:
        return len(self._files) + len(self._data_files) - 1

    def record_file(self, name: str, content: bytes) -> None:
        """Keep the checksum of a file that is given or included."""
        self._checksums[name] = hashlib.sha256(content).hexdigest()
        self._real_paths.add(os.path.realpath(name))

    def has_file(self, name: str) -> bool:
        """Tell whether a file is recorded, under this name or another."""
        return os.path.realpath(name) in self._real_paths

    def mark_incomplete(self) -> None:
        """Say that a file could not be read. Its names would only add false errors."""
        self._is_incomplete = True

    def refuse_in_data(self, keyword: str, location: Location | None) -> bool:
        """If the current file is data, report that it cannot hold `keyword`, and return True."""
        if self.is_data:
            message = Message(
                "A data file holds basic events, house events and parameters, not {keyword}.",
                keyword=keyword,
            )
            self.log.error(message, location, code="structure-in-data")
        return self.is_data

    # The parts of a model

    def describe_model(self, name: str, label: str, attributes: Attributes | None = None) -> None:
        """Give the model a name, a label and attributes. Data give only the attributes."""
        if not self.is_data:
            self.properties.set_title(name, label)
        if attributes is not None:
            self.properties.add_attributes(attributes)

    def add(self, item: Defined, errors: Sequence[Problem] = ()) -> None:
        """Add a gate, an event or a parameter. It refers to others by name, in any file.

        `errors` are those that the reader has found in the value. They are reported only if the
        value is used, and not if data override it.
        """
        has_value = not isinstance(item, BasicEvent) or item.probability is not None
        definition = Definition(
            kind_of(item),
            item.name,
            item.location,
            partial(self._resolve_value, item, errors) if has_value else None,
            label=item.label,
            attributes=item.attributes,
            subsystem=item.subsystem if isinstance(item, BasicEvent) else None,
            unit=item.unit if isinstance(item, Parameter) else None,
        )
        self.declare(definition)

    def _resolve_value(self, item: Defined, errors: Iterable[Problem]) -> object:
        owner = ElementName(kind_of(item), item.name)
        self.log.add_errors_of(owner, errors)
        if isinstance(item, Gate):
            return self.resolver.formula(item.formula, owner, item.location)
        if isinstance(item, HouseEvent):
            return item.state
        expression = item.value if isinstance(item, Parameter) else item.probability
        assert expression is not None
        return self.resolver.expression(expression, owner, item.location)

    def declare(self, definition: Definition, qualified_name: str | None = None) -> None:
        """Like `add`, for a reader that must know every name before it can read a value."""
        if self.is_data:
            self.definitions.declare_data(definition, qualified_name, self._position)
        else:
            self.definitions.declare(definition, qualified_name)

    def declare_object(self, item: Event | Parameter) -> bool:
        """Reserve the name of an object from code, and return True if the name is new.

        Code may hand over one object many times, so only a different object is an error.
        """
        first = self._objects.get(_key_of(item))
        if first is None:
            self._objects[_key_of(item)] = item
        elif first is not item and (type(first), vars(first)) != (type(item), vars(item)):
            if isinstance(item, Parameter):
                message = Message('Two different parameters are named "{name}".', name=item.name)
            else:
                message = Message('Two different events are named "{name}".', name=item.name)
            self.log.extend([Problem(message, code="duplicate-definition", element=_key_of(item))])
        return first is None

    @property
    def objects(self) -> Mapping[ElementName, Event | Parameter]:
        """The objects of the base model and from code. Their kinds are "event" and "parameter"."""
        return self._objects

    def define_object(self, item: Defined) -> None:
        """Add a declared object as it is. A name in it that is not defined is an error."""
        self._defined_objects.append(item)

    def add_cycle(self, cycle: Cycle) -> None:
        """Add the cycle with its stages. The names in it must be final."""
        self.declare_cycle(lambda: cycle, cycle.location)

    def declare_cycle(
        self, read: Callable[[], Cycle | None], location: Location | None, keyword: str = "cycle"
    ) -> None:
        """Add a cycle that is read when all names are known. `keyword` is the format's word."""
        if not self.refuse_in_data(keyword, location):
            self._structures.declare_cycle(read, location, keyword)

    def add_change(self, change: PlannedChange) -> None:
        """Add a dated change. The names in it must be final; if they are not, use `rules`."""
        if not self.refuse_in_data("change", change.location):
            self._changes.append(change)

    def add_group(self, group: CommonCauseGroup) -> None:
        """Add a common-cause group. It defines those of its members that are not defined."""
        if not self.refuse_in_data("common-cause-group", group.location):
            self._structures.add_group(group)

    def add_substitution(self, substitution: Substitution) -> None:
        """Add a substitution. The names in it must be final."""
        if not self.refuse_in_data("substitution", substitution.location):
            self._structures.substitutions.append(substitution)

    def add_event_trees(self, event_trees: EventTreeSet) -> None:
        """Add event trees, initiating events and consequences. The names in them must be final."""
        if not self.refuse_in_data("event-tree", None):
            self._structures.add_event_trees(event_trees)

    def add_block_diagram(self, diagram: "BlockDiagram") -> None:
        """Add a block diagram: the whole model, or the laws of some basic events."""
        self._overlays.add_block_diagram(diagram, self._position, self.is_data)

    def add_data_rows(self, rows: Sequence[DataRow]) -> None:
        """Add all the rows of a file that give values to the definitions of other files."""
        self._overlays.add_rows(rows, self._position, self.is_data)

    # For a reader whose work spans several files

    def shared(self, create: Callable[["ModelBuilder"], T]) -> T:
        """Return `create(self)`, which is called only once for this model."""
        if create not in self._shared:
            self._shared[create] = create(self)
        return cast(T, self._shared[create])

    def defer(self, step: Step, work: Callable[[], None]) -> None:
        """Have `finish` call `work` at a step."""
        self._deferred[step].append(work)

    def _run_deferred(self, step: Step) -> None:
        for work in self._deferred[step]:
            work()

    # The result

    def finish(self, read_without_data: Callable[[], Model | None] | None = None) -> Model | None:
        """Return as much of the model as could be read. Its problems are in `log.problems`.

        `read_without_data` reads the model files alone. It is called only to find out whether the
        data have cut a law off from a parameter that stages or changes set.
        """
        if self._is_incomplete:
            return None
        self.is_data = False
        model = self._assemble()
        for position, rows in self.definitions.data_rows.items():
            self._overlays.add_rows(rows, position, is_data=True)
        used_parameters = self.definitions.used_parameters(model)
        try:
            model = self._overlays.apply_to(model)
        except ModelError as error:
            self.log.extend(error.problems)
            return None
        self.definitions.report_unused_data(model, used_parameters, self._overlays.system_names)
        if read_without_data and self._data_files and settable_parameters(model):
            model_without_data = read_without_data()
            if model_without_data is not None:
                self.log.extend(lost_settings(model_without_data, model))
        self.log.extend(check_model(model))
        if model.system is not self._base.system and not errors_among(self.log.problems):
            from .block_diagrams import complete_system

            has_data = bool(self._data_files) or self._overlays.has_rows
            model, warnings = complete_system(model, has_data)
            self.log.extend(warnings)
        return model

    def _assemble(self) -> Model:
        """Read every part. The order of the steps decides the order of the implicit events."""
        self._run_deferred("declare")
        self._structures.declare_group_members()
        self.definitions.read_values()
        self._run_deferred("structure")
        model = self._structures.apply_to(self._base)
        changes = read_changes(self.rules, self.properties.start, self.log)
        self._run_deferred("check")
        items = [
            *self._defined_objects,
            *self.definitions.built(),
            *self.resolver.implicit_events.values(),
        ]
        return replace(
            self.properties.apply_to(model),
            gates={item.name: item for item in items if isinstance(item, Gate)},
            basic_events={item.name: item for item in items if isinstance(item, BasicEvent)},
            house_events={item.name: item for item in items if isinstance(item, HouseEvent)},
            parameters={item.name: item for item in items if isinstance(item, Parameter)},
            changes=(*model.changes, *self._changes, *changes),
            files=(*model.files, *self._files),
            data_files=(*model.data_files, *self._data_files),
            checksums=self._checksums,
        )


def _key_of(item: Event | Parameter) -> ElementName:
    return ElementName("event" if isinstance(item, Event) else "parameter", item.name)


def empty_model(name: str = "") -> Model:
    """Return a model without definitions, as the base of a builder."""
    return Model(name=name, gates={}, basic_events={}, house_events={}, parameters={})
