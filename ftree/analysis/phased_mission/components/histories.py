"""Builds the history of each event, from the law and the life that it has in each segment."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ftree.domain.evaluation.cause_windows import Window
from ftree.domain.events import events_in
from ftree.domain.model import Model
from ftree.domain.structural_keys import StructuralInterner
from ftree.messages import ElementName, Message, ModelError, Names, Problem, warning

from ..arrays import Indices, starts_a_run
from ..segments import Schedule
from .demand_history import DemandHistory, demands_so_far
from .general_expression import GeneralExpression
from .history import EventHistory, ProbabilityShareHistory
from .model_choice import component_model_of
from .models import ComponentModel, FixedProbability, NotInstalled
from .repair_history import RepairHistory

# This stands for the number of a law while a component is not yet in the tree.
_NOT_INSTALLED = -1
# Times within this factor of each other differ only by rounding.
_ROUNDING = 1 + 1e-11


def event_histories(
    schedule: Schedule, events: Sequence[str], with_repair: bool = True
) -> dict[str, EventHistory]:
    """Return the history of each event. An event that ever lacks a law is left out.

    Events with the same laws and the same renewals share one history, so it is solved only once.
    """
    builder = _HistoryBuilder(schedule, with_repair)
    # Equal laws get equal numbers, whichever event and variant they belong to.
    interner = StructuralInterner()
    # The window of a common cause has the law of that cause.
    windows = schedule.causes.windows
    sources = {name: windows[name].cause if name in windows else name for name in events}
    distinct = list(dict.fromkeys(sources.values()))
    law_numbers = {model: interner.laws(model, distinct) for model in set(builder.models)}
    laws_of_source = {
        name: tuple(law_numbers[model][index] for model in builder.models)
        for index, name in enumerate(distinct)
    }
    installations, renewals = _installation_epochs(schedule), _renewal_epochs(schedule)
    shared: dict[tuple[object, ...], EventHistory] = {}
    histories = {}
    for name, source in sources.items():
        laws, installation = laws_of_source[source], installations.get(source, 0)
        epochs, window = tuple(renewals.get(name, ())), windows.get(name)
        demands = schedule.model.demands.get(name)
        outlasts_members = name in schedule.causes.outlasting and not demands
        key = laws, installation, epochs, window and window[1:4], demands, outlasts_members
        if key not in shared:
            if demands:
                history = builder.build_demanded(name, laws, installation, demands)
            elif window:
                history = builder.build_window(window, laws, installation)
            else:
                history = builder.build(name, laws, installation, epochs)
            if history is None:
                continue
            history.outlasts_members = outlasts_members
            _check_history(history, name, schedule.model)
            shared[key] = history
        histories[name] = shared[key]
    return histories


class _HistoryBuilder:
    """Builds histories on one schedule. `models` has the model of each variant that occurs."""

    def __init__(self, schedule: Schedule, with_repair: bool) -> None:
        self._schedule = schedule
        self._with_repair = with_repair
        variants = schedule.variants()
        self.models = [schedule.model_of(variant) for variant in variants]
        self._model_of_segment = np.searchsorted(variants, schedule.variant)
        self._components: dict[tuple[int, float], ComponentModel] = {}

    def build(
        self, event: str, laws: Sequence[int], installation: int, renewals: Sequence[int]
    ) -> EventHistory | None:
        """Return the history of an event, or None if it ever lacks a law.

        `laws` has the number of its law in each of the `models`. `installation` and `renewals`
        are numbers of epochs.
        """
        schedule = self._schedule
        lives = np.searchsorted(sorted([installation, *renewals]), schedule.epoch, "right")
        found = self._components_by_segment(event, laws, schedule.epoch >= installation, lives)
        return found and self._history_class(found[0])(schedule, *found, lives)

    def build_demanded(
        self, event: str, laws: Sequence[int], installation: int, stages: Sequence[int]
    ) -> EventHistory | None:
        """Return the history of an event that has a demand at the start of each of the stages.

        A renewal is not a demand and does not undo one, so it has no effect.
        """
        schedule = self._schedule
        lives = demands_so_far(schedule, stages)
        is_installed = schedule.epoch >= installation
        found = self._components_by_segment(event, laws, is_installed & (lives > 0), lives)
        if found is None:
            return None
        history = DemandHistory(schedule, *found, lives)
        # To wait for the first demand is not to be missing from the plant.
        history.installation_time = float(schedule.starts[is_installed].min(initial=math.inf))
        return history

    def build_window(
        self, window: Window, laws: Sequence[int], installation: int
    ) -> EventHistory | None:
        """Return the history of a common cause that can strike only within a window of time."""
        schedule = self._schedule
        is_born = schedule.epoch >= max(window.birth, installation)
        lives = is_born.astype(np.intp)
        found = self._components_by_segment(window.cause, laws, is_born, lives)
        if found is None:
            return None
        components, numbers = found
        _check_window(components, window.cause, schedule.model)
        is_early = is_born & (schedule.epoch < window.opens)
        is_late = is_born & (schedule.epoch >= window.closes)
        shares = [components[number].share for number in numbers[is_born & ~is_early & ~is_late]]
        # The model for the time before the window comes next, and then one for each law after it.
        idle = [NotInstalled(), *(component.without_failures() for component in components)]
        for index, component in enumerate(idle):
            component.is_idle = component.is_common_cause = True
            component.share = shares[-1 if index else 0] if shares else 1.0
        numbers = np.where(is_late, len(components) + 1 + numbers, numbers)
        used, numbers = np.unique(np.where(is_early, len(components), numbers), return_inverse=True)
        components = [[*components, *idle][number] for number in used]
        return self._history_class(components)(schedule, components, numbers, lives)

    def _components_by_segment(
        self, event: str, laws: Sequence[int], is_installed: NDArray[np.bool_], lives: Indices
    ) -> tuple[list[ComponentModel], Indices] | None:
        """Return the models of an event, and the number of the one in force in each segment."""
        schedule = self._schedule
        model_of_law = {
            laws[index]: self.models[index]
            for index in np.unique(self._model_of_segment[is_installed])
        }
        if any(model.basic_events[event].probability is None for model in model_of_law.values()):
            return None

        birth_times = schedule.starts[is_installed & starts_a_run(lives)]
        greatest_age = float(np.diff(birth_times, append=schedule.end).max(initial=0))
        component_of_law: dict[int, ComponentModel] = {_NOT_INSTALLED: NotInstalled()}
        for law, model in model_of_law.items():
            if (law, greatest_age) not in self._components:
                self._components[law, greatest_age] = component_model_of(model, event, greatest_age)
            component_of_law[law] = self._components[law, greatest_age]

        segment_laws = np.array(laws)[self._model_of_segment]
        segment_laws = np.where(is_installed, segment_laws, _NOT_INSTALLED)
        used_laws, component_of_segment = np.unique(segment_laws, return_inverse=True)
        return [component_of_law[law] for law in used_laws.tolist()], component_of_segment

    def _history_class(self, components: Sequence[ComponentModel]) -> type[EventHistory]:
        if self._with_repair and any(component.is_repaired for component in components):
            return RepairHistory
        if any(map(self._has_share_of_probability, components)):
            return ProbabilityShareHistory
        return EventHistory

    def _has_share_of_probability(self, component: ComponentModel) -> bool:
        """Return whether the event has a share of the probability, and not of the rate.

        The plant without repair is followed until it fails. A common cause with only a share of
        the probability might never occur, so there it has a share of the rate.
        """
        if isinstance(component, FixedProbability):
            return False
        return component.share < 1 and (self._with_repair or not component.is_common_cause)


def history_warnings(
    histories: Mapping[str, EventHistory], first_uses: Mapping[str, float]
) -> Iterator[Problem]:
    """Warn of what the histories cannot follow. `first_uses` says when each event is needed."""
    used_too_early = [
        name
        for name, history in histories.items()
        if history.installation_time > first_uses.get(name, math.inf) * _ROUNDING
    ]
    if used_too_early:
        text = Message(
            "These events are not there until a later change, so they count as never failed "
            "before it: {events}.",
            events=Names(used_too_early),
        )
        yield warning(text, code="event-not-yet-installed")

    with_new_demand = [
        name for name, history in histories.items() if history.ignores_demand_probability
    ]
    if with_new_demand:
        text = Message(
            "A stage or change gives {events} another probability on demand, but a GLM uses it "
            "only when the part is new. Make the demand a separate basic event.",
            events=Names(with_new_demand),
        )
        yield warning(text, code="demand-probability-ignored")

    with_changing_expression = [
        name
        for name, history in histories.items()
        if history.general_expressions and history.changes_law_within_a_life
    ]
    if with_changing_expression:
        text = Message(
            "The law of {events} changes within a life, and is not a built-in law. What counts is "
            "its rise at the part's full age. For a new rate, write <exponential>.",
            events=Names(with_changing_expression),
        )
        yield warning(text, code="general-law-changes")

    if outlasting := [name for name, history in histories.items() if history.outlasts_members]:
        text = Message(
            "A fixed probability does not say when a cause strikes. So these common causes stay "
            "as they are, for all their members, until each member has been renewed: {events}.",
            events=Names(outlasting),
        )
        yield warning(text, code="common-cause-outlasts-renewal")


def _check_window(components: Sequence[ComponentModel], cause: str, model: Model) -> None:
    """Refuse a law whose failures cannot be placed before or after a renewal."""
    if any(
        component.fixed_hazard or (isinstance(component, GeneralExpression) and component.can_fall)
        for component in components
    ):
        text = Message(
            'The law of common cause "{event}" falls with time, or mixes a fixed probability with '
            "failures in time. It does not say when the cause strikes, so its members must be "
            "renewed together.",
            event=cause,
        )
        location, element = model.basic_events[cause].location, ElementName("basic-event", cause)
        raise ModelError([Problem(text, location, code="partial-renewal", element=element)])


def _check_history(history: EventHistory, event: str, model: Model) -> None:
    """Refuse a history in which the state cannot be carried from one law into the next."""
    location, element = model.basic_events[event].location, ElementName("basic-event", event)
    if history.can_fall and (history.is_repaired or not history.has_one_period_per_life):
        text = Message(
            'Basic event "{event}" has a law that falls with time and is not a plain <GLM> or '
            "<periodic-test>. Its state cannot be carried into another law. Give it only one law.",
            event=event,
        )
        raise ModelError([Problem(text, location, code="falling-law-changes", element=element)])
    if history.is_repaired and not history.has_one_share_per_life:
        text = Message(
            'The share of common cause "{event}" changes within a life. This cannot be followed '
            "for repaired or tested parts. Renew the group's events in the same change.",
            event=event,
        )
        raise ModelError([Problem(text, location, code="share-changes-in-life", element=element)])


def _installation_epochs(schedule: Schedule) -> dict[str, int]:
    """Return the epoch in which each event first enters the tree. Any other is there from 0."""
    model, windows = schedule.model, schedule.causes.windows
    epochs: dict[str, int] = {}
    if not model.changes:
        return epochs
    stage_tops = [top for stage in model.stages for top in model.tops_of(stage)]
    tops = [*model.tops, *model.scenario_roots, *stage_tops]
    _, first_epochs = np.unique(schedule.configuration_of_epoch, return_index=True)
    for configuration, epoch in zip(schedule.configurations, first_epochs.tolist(), strict=True):
        for variant in {configuration.in_stage(stage) for stage in schedule.stages}:
            for name in variant.below(tops):
                epochs.setdefault(windows[name].cause if name in windows else name, epoch)
    # An event that only a change after the end of the schedule uses is never installed.
    new_formulas = [setting.value for _, setting in model.all_settings() if setting.kind == "gate"]
    for name in model.below(name for formula in new_formulas for name in events_in(formula)):
        epochs.setdefault(name, len(schedule.epochs))
    return epochs


def _renewal_epochs(schedule: Schedule) -> dict[str, list[int]]:
    """Return the epochs that start with a renewal of each event."""
    epochs: dict[str, list[int]] = {}
    for number, epoch in enumerate(schedule.epochs):
        for change in epoch.changes:
            for name in change.renew:
                epochs.setdefault(name, []).append(number)
    return epochs | schedule.causes.renewals
