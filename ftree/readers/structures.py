"""The larger parts of a model while it is built: groups, substitutions, event trees, the cycle."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from ftree.domain.ccf import CommonCauseGroup
from ftree.domain.event_trees import Consequence, EventTree, EventTreeSet, InitiatingEvent
from ftree.domain.model import Model
from ftree.domain.stages import Cycle
from ftree.domain.substitutions import Substitution
from ftree.messages import ElementKind, Location, Message

from .declarations import Declaration, Definition, Namespace
from .definitions import DefinitionTable
from .problem_log import ProblemLog


class Structures:
    """Collects these parts from all files, and reports those that are defined twice."""

    def __init__(self, definitions: DefinitionTable, log: ProblemLog) -> None:
        self._definitions = definitions
        self._log = log
        self._names: dict[ElementKind, Namespace[Declaration]] = {}
        self._groups: list[CommonCauseGroup] = []
        self.substitutions: list[Substitution] = []
        self._event_trees: EventTreeSet | None = None
        self._read_cycle: Callable[[], Cycle | None] | None = None
        self._extra_cycles: list[tuple[Location | None, str]] = []

    def _declare(self, kind: ElementKind, name: str, location: Location | None) -> bool:
        namespace = self._names.setdefault(kind, Namespace(self._log))
        return namespace.declare(Declaration(kind, name, location))

    def add_group(self, group: CommonCauseGroup) -> None:
        """Keep a common-cause group, unless its name is taken."""
        if self._declare("common-cause-group", group.name, group.location):
            self._groups.append(group)

    def declare_group_members(self) -> None:
        """Define the members of the groups added so far, and drop a group with a wrong member.

        A reader that adds a group later must have done this itself.
        """
        self._groups = [group for group in self._groups if self._declare_members(group)]

    def _declare_members(self, group: CommonCauseGroup) -> bool:
        events = self._definitions.events
        are_valid = True
        for name in group.members:
            member = events.by_name.get(name) or Definition("basic-event", name, group.location)
            if name in events or events.declare(member):
                are_valid &= self._definitions.join_group(group.name, member, group.location)
            else:
                are_valid = False
        return are_valid

    def add_event_trees(self, added: EventTreeSet) -> None:
        """Join a set of event trees to those of other readers."""
        self._declare_each("event-tree", added.trees.values())
        self._declare_each("initiating-event", added.initiating_events.values())
        self._declare_each("consequence", added.consequences.values())
        earlier = self._event_trees or EventTreeSet()
        self._event_trees = EventTreeSet(
            {**earlier.trees, **added.trees},
            {**earlier.initiating_events, **added.initiating_events},
            {**earlier.consequences, **added.consequences},
        )

    def _declare_each(
        self, kind: ElementKind, items: Iterable[EventTree | InitiatingEvent | Consequence]
    ) -> None:
        for item in items:
            self._declare(kind, item.name, item.location)

    def declare_cycle(
        self, read: Callable[[], Cycle | None], location: Location | None, keyword: str
    ) -> None:
        """Keep the first cycle. `keyword` is the format's word for a cycle."""
        if self._read_cycle is None:
            self._read_cycle = read
        else:
            self._extra_cycles.append((location, keyword))

    def apply_to(self, model: Model) -> Model:
        """Expand the groups, read the cycle, and return the model with all these parts."""
        groups = [group for group in self._groups if self._definitions.expand_group(group)]
        for location, keyword in self._extra_cycles:
            message = Message(
                "This is a second {keyword}. A model can have only one process cycle.",
                keyword=keyword,
            )
            self._log.error(message, location, code="second-cycle")
        return replace(
            model,
            common_causes=(*model.common_causes, *groups),
            substitutions=(*model.substitutions, *self.substitutions),
            scenarios=self._event_trees or model.scenarios,
            cycle=self._read_cycle() if self._read_cycle else model.cycle,
        )
