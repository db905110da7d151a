"""What the renewal of the members of a common-cause group does to the group's events.

If all the members that a cause fails are renewed together, the cause just starts a new life. If
only some are, what it has done so far stays true for the others, and it can strike them all again.
So it is split into independent events, one for each *window* of time between two such renewals.
A member is failed by the windows that have opened since its own last renewal.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ftree.domain.ccf import CommonCauseGroup
from ftree.domain.events import Connective, Gate, events_in, joined
from ftree.domain.instructions import GateSetting
from ftree.domain.model import Model
from ftree.messages import ElementName, LimitError, Message, ModelError, Problem

from .configurations import Configuration, Epoch

MOST_WINDOWS = 2000


class Window(NamedTuple):
    """The event that a cause strikes between two epochs, which are given by their numbers."""

    cause: str
    opens: int
    closes: int
    # The cause has the age, and the tests, of the oldest member. That one was new in this epoch.
    birth: int
    # The epoch in which each member is next renewed, which frees it from this window.
    freed: Mapping[str, int]


class RenewedCauses:
    """The epochs of a mission, with the renewals of members worked out for each cause.

    Attributes
    ----------
    model, epochs
        As given, with an event for each window. The last window keeps the name of its cause.
    windows
        The windows, by the names of their events.
    renewals
        For each cause that is not split, the epochs in which it starts a new life.
    outlasting
        The causes with a fixed probability that outlast the renewal of one of their members. Such
        a probability does not say when the cause strikes, so it cannot be split by time.
    """

    def __init__(self, model: Model, epochs: list[Epoch]) -> None:
        self.model, self.epochs = model, epochs
        self.windows: dict[str, Window] = {}
        self.renewals: dict[str, list[int]] = {}
        self.outlasting: set[str] = set()
        renewed = {name for change in model.changes for name in change.renew}
        for group in model.common_causes:
            if not renewed.isdisjoint(group.members):
                for cause, members in model.members_of_causes(group).items():
                    self._follow(group, cause, members)
        if self.windows:
            self._add_windows()

    def _follow(self, group: CommonCauseGroup, cause: str, members: list[str]) -> None:
        renewals = dict(self._renewals_of(cause, members))
        if all(len(renewed) == len(members) for renewed in renewals.values()):
            self.renewals[cause] = list(renewals)
        elif self._is_fixed(cause):
            self.outlasting.add(cause)
            self.renewals[cause], waiting = [], set(members)
            for number, renewed in renewals.items():
                waiting -= renewed
                if not waiting:
                    self.renewals[cause].append(number)
                    waiting = set(members)
        else:
            _check_uses(self.model, group, cause)
            self._split(cause, members, renewals)

    def _renewals_of(self, cause: str, members: list[str]) -> Iterator[tuple[int, set[str]]]:
        """Yield each epoch that renews members, with them. To renew the cause is to renew all."""
        for number, epoch in enumerate(self.epochs):
            names = {name for change in epoch.changes for name in change.renew}
            renewed = set(members) if cause in names else names.intersection(members)
            if renewed and epoch.start > 0:
                yield number, renewed

    def _is_fixed(self, cause: str) -> bool:
        return not any(
            configuration.in_stage(stage).depends_on_time([cause])
            for configuration in {epoch.configuration for epoch in self.epochs}
            for stage in self.model.stages or (None,)
        )

    def _split(self, cause: str, members: list[str], renewals: dict[int, set[str]]) -> None:
        if len(self.windows) + len(renewals) >= MOST_WINDOWS:
            raise LimitError(
                Message(
                    'The members of common cause "{event}" are renewed apart too often. Each such '
                    "renewal adds an event, and the limit is {limit:,}. Renew the members "
                    "together, or shorten the mission.",
                    event=cause,
                    limit=MOST_WINDOWS,
                )
            )
        never = len(self.epochs)
        spans = list(zip([0, *renewals], [*renewals, never], strict=True))
        freed = dict.fromkeys(members, never)
        freed_of_window = {}
        for opens, closes in reversed(spans):
            freed_of_window[opens] = freed = freed | dict.fromkeys(renewals.get(closes, ()), closes)
        births = dict.fromkeys(members, 0)
        for opens, closes in spans:
            births |= dict.fromkeys(renewals.get(opens, ()), opens)
            name = cause
            if closes < never:
                # This is the name of an event in results, so it is never translated.
                start, end = self.epochs[opens].start, self.epochs[closes].start
                name = f"{cause} ({start:.13g} to {end:.13g} h)"
            birth = min(births.values())
            self.windows[name] = Window(cause, opens, closes, birth, freed_of_window[opens])

    def _add_windows(self) -> None:
        with_events = {
            configuration: self._with_events(configuration.model)
            for configuration in {epoch.configuration for epoch in self.epochs}
        }
        self.model = self._with_events(self.model)
        members = {member for window in self.windows.values() for member in window.freed}
        configurations: dict[tuple[Configuration, tuple[str, ...]], Configuration] = {}
        epochs = []
        for number, epoch in enumerate(self.epochs):
            opened = tuple(name for name, window in self.windows.items() if window.opens <= number)
            key = epoch.configuration, opened
            if key not in configurations:
                model = with_events[epoch.configuration]
                gates = {name: self._member_gate(model, name, opened, number) for name in members}
                model = replace(model, gates={**model.gates, **gates}, stated_tops=model.tops)
                configurations[key] = Configuration(model, epoch.configuration.settings)
            epochs.append(epoch._replace(configuration=configurations[key]))
        self.epochs = epochs

    def _with_events(self, model: Model) -> Model:
        events = dict(model.basic_events)
        for name, window in self.windows.items():
            events[name] = replace(model.basic_events[window.cause], name=name)
        return replace(model, basic_events=events)

    def _member_gate(self, model: Model, member: str, opened: Sequence[str], epoch: int) -> Gate:
        """Return the member's gate, with each split cause replaced by the windows that count."""
        windows_of_cause = defaultdict(list)
        for name in opened:
            window = self.windows[name]
            if window.freed.get(member, 0) > epoch:
                windows_of_cause[window.cause].append(name)
        inputs = [
            name for cause in model.inputs[member] for name in windows_of_cause.get(cause, [cause])
        ]
        return replace(model.gates[member], formula=joined(Connective.OR, inputs))


def _check_uses(model: Model, group: CommonCauseGroup, cause: str) -> None:
    """Refuse a cause that matters otherwise than through the usual gates of its members."""
    settings = [step for step in model.all_instructions() if isinstance(step, GateSetting)]
    if (
        any(cause in inputs and gate not in group.members for gate, inputs in model.inputs.items())
        or any(step.name in group.members or cause in events_in(step.value) for step in settings)
        or cause in model.other_roots
    ):
        text = Message(
            'Common cause "{event}" is used directly, or one of its members is given another '
            'formula. The members of group "{group}" must then be renewed together.',
            event=cause,
            group=group.name,
        )
        element = ElementName("common-cause-group", group.name)
        raise ModelError([Problem(text, group.location, code="partial-renewal", element=element)])
