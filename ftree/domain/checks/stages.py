"""The rules for stages and changes, and for each form that they give the model."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ftree.domain.evaluation.configurations import Configuration, epochs_of, settings_of
from ftree.domain.instructions import GateSetting, Setting
from ftree.domain.model import Model
from ftree.domain.stages import PlannedChange, Stage
from ftree.messages import (
    ElementName,
    Joined,
    LimitError,
    Message,
    ModelError,
    Names,
    Problem,
    Speller,
    Text,
    errors_among,
    sentences,
)

from .demands import timed_demand_errors
from .fault_tree import definition_problems

# This lets 0.333333 stand for a third.
_FRACTION_TOLERANCE = 1e-5


class Variant(NamedTuple):
    """A form of the model: as it is after the latest `changes`, and then in a `stage`."""

    model: Model
    changes: tuple[PlannedChange, ...]
    stage: Stage | None
    # The settings of that stage and of those changes. A new error most likely comes from them.
    newest_settings: list[Setting]

    def title(self) -> Message:
        """Return a label that says when the model has this form."""
        changes = Names((change.name for change in self.changes), most=len(self.changes))
        if self.stage is None:
            return Message("After change {changes}", changes=changes)
        if not self.changes:
            return Message('In stage "{stage}"', stage=self.stage.name)
        return Message(
            'In stage "{stage}" after change {changes}', stage=self.stage.name, changes=changes
        )


def variants(model: Model) -> Iterator[Variant]:
    """Yield each form that a stage or a change gives the model."""
    # The horizon reaches the second occurrence of every change, even after the mission ends.
    horizon = max([model.span()[1], *(change.at + (change.every or 0) for change in model.changes)])
    seen: set[Configuration] = set()
    previous_settings: list[Setting] = []
    for _, changes, configuration in epochs_of(model, horizon):
        settings = list(configuration.settings.values())
        newest = [setting for setting in settings if setting not in previous_settings]
        previous_settings = settings
        if configuration in seen:
            continue
        seen.add(configuration)
        if changes:
            yield Variant(configuration.model, changes, None, newest)
        for stage in model.stages:
            if stage.instructions:
                stage_settings = settings_of(configuration.model, stage.instructions)
                yield Variant(
                    configuration.in_stage(stage), changes, stage, stage_settings + newest
                )


def variant_problems(model: Model, reported: Iterable[Problem] = ()) -> list[Problem]:
    """Return the problems that stages and changes bring in, except those already `reported`.

    The search stops at the first variant that has an error.
    """
    # A setting moves a definition to another line, so the location does not identify a problem.
    known = {problem.description for problem in reported}
    problems = []
    try:
        # A limit is reported by the analysis that meets it, whose mission may be shorter.
        with suppress(LimitError):
            for variant in variants(model):
                suspects = [setting.name for setting in variant.newest_settings]
                found = list(definition_problems(variant.model, suspects))
                if not errors_among(found):
                    found += timed_demand_errors(variant.model)
                for problem in found:
                    if problem.description not in known:
                        known.add(problem.description)
                        description = Joined([variant.title(), problem.description], ": ")
                        problems.append(replace(problem, description=description))
                if errors_among(problems):
                    break
    except ModelError as error:
        problems += error.problems
    return problems


def stage_problems(model: Model) -> Iterator[Problem]:
    """Yield the errors in the names, time fractions and top gates of the stages."""
    if model.cycle is None:
        return
    names: set[str] = set()
    for stage in model.stages:
        if stage.name in names:
            description = Message('Stage "{stage}" is defined twice.', stage=stage.name)
            yield _error(stage, description, "duplicate-definition")
        names.add(stage.name)
        if not 0 < stage.fraction <= 1:
            description = Message(
                'Stage "{stage}" has time fraction {fraction:g}, outside (0, 1].',
                stage=stage.name,
                fraction=stage.fraction,
            )
            yield _error(stage, description, "fraction-out-of-range")
        if isinstance(stage.top, str) and stage.top not in model.gates:
            cause = Message(
                'Stage "{stage}" has top "{top}", which is not a gate.',
                stage=stage.name,
                top=stage.top,
            )
            suggestion = Speller(model.gates).suggest(stage.top)
            yield _error(stage, sentences(cause, suggestion), "undefined-gate")
    total = math.fsum(stage.fraction for stage in model.stages)
    if not abs(total - 1) <= _FRACTION_TOLERANCE:
        description = Message(
            'The time fractions of "{cycle}" sum to {total:.10g}, not to 1.',
            cycle=model.cycle.name,
            total=total,
        )
        element = ElementName("cycle", model.cycle.name)
        yield Problem(description, model.cycle.location, code="wrong-fraction-sum", element=element)


def change_problems(model: Model) -> Iterator[Problem]:
    """Yield the errors in the changes, and an error if the settings leave no top gate."""
    names: set[str] = set()
    speller = Speller(model.basic_events)
    for change in model.changes:
        if change.name in names:
            description = Message('Change "{change}" is defined twice.', change=change.name)
            yield _error(change, description, "duplicate-definition")
        names.add(change.name)
        if not change.instructions and not change.renew:
            description = Message(
                'Change "{change}" sets nothing and renews nothing.', change=change.name
            )
            yield _error(change, description, "empty-change")
        yield from _renewal_errors(model, change, speller)
    yield from _lost_top_errors(model)


def _renewal_errors(model: Model, change: PlannedChange, speller: Speller) -> Iterator[Problem]:
    members = {member for group in model.common_causes for member in group.members}
    for name in change.renew:
        if name in members:
            continue
        if name in model.gates or name in model.house_events:
            description = Message(
                'Change "{change}" renews "{name}", but only basic events can be renewed.',
                change=change.name,
                name=name,
            )
            yield _error(change, description, "not-renewable")
        elif name not in model.basic_events:
            cause = Message(
                'Change "{change}" renews "{name}", which is not defined.',
                change=change.name,
                name=name,
            )
            yield _error(change, sentences(cause, speller.suggest(name)), "undefined-event")


def _lost_top_errors(model: Model) -> list[Problem]:
    """Return an error if a new formula uses the only top gate, so that no gate is a top."""
    if model.tops or model.scenarios.trees:
        return []
    for owner, setting in model.all_settings():
        if not isinstance(setting, GateSetting):
            continue
        if isinstance(owner, Stage):
            description = Message(
                'Stage "{stage}" leaves the model without a top gate.', stage=owner.name
            )
        else:
            description = Message(
                'Change "{change}" leaves the model without a top gate.', change=owner.name
            )
        error = Problem(description, setting.location, code="no-top-gate", element=owner.element)
        # The usual cause is a cycle, and its message is more useful.
        return variant_problems(model) or [error]
    return []


def _error(owner: Stage | PlannedChange, description: Text, code: str) -> Problem:
    return Problem(description, owner.location, code=code, element=owner.element)
