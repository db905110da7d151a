"""The rules for stages' instructions and for changes, and the whole check of a model."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ftree.domain.evaluation.configurations import Configuration, epochs_of, settings_of
from ftree.domain.instructions import Setting
from ftree.domain.model import Model
from ftree.domain.stages import Stage
from ftree.messages import LimitError, ModelError, Problem, Speller, errors_among

from .fault_tree import definition_problems


def variants(model: Model) -> Iterator[tuple[str, Model, list[Setting]]]:
    """Each form that a stage or change gives the model: what led to it, and its newest settings."""
    horizon = max([model.span()[1], *(change.at + (change.every or 0) for change in model.changes)])
    seen: set[Configuration] = set()
    older: list[Setting] = []
    for epoch in epochs_of(model, horizon):
        plant = epoch.configuration
        newest = [setting for setting in plant.settings.values() if setting not in older]
        older = list(plant.settings.values())
        if plant in seen:
            continue
        seen.add(plant)
        after = " and ".join(f'"{change.name}"' for change in epoch.changes)
        after = after and f"after change {after}"
        if after:
            yield after, plant.model, newest
        for stage in model.stages:
            if stage.instructions:
                own = settings_of(plant.model, stage.instructions)
                yield (
                    f'in stage "{stage.name}" {after}'.strip(),
                    plant.in_stage(stage),
                    own + newest,
                )


def _change_problems(model: Model) -> Iterator[Problem]:
    names: set[str] = set()
    speller = Speller(model.basic_events)
    for change in model.changes:
        start, place = f'change "{change.name}"', change.location
        if change.name in names:
            yield Problem(f"{start} is defined twice", place)
        names.add(change.name)
        if not change.instructions and not change.renew:
            yield Problem(f"{start} sets nothing and renews nothing", place)
        for name in change.renew:
            if name in model.gates or name in model.house_events:
                yield Problem(f'{start} renews "{name}", but only basic events age', place)
            elif name not in model.basic_events:
                message = f'{start} renews "{name}", which is not defined.{speller.hint(name)}'
                yield Problem(message, place)
    for owner, setting in model.all_settings():
        if setting.kind == "gate" and not model.tops and not model.scenarios.trees:
            kind = "stage" if isinstance(owner, Stage) else "change"
            message = f'{kind} "{owner.name}" leaves the model without a top gate'
            yield from _outcome_problems(model, set()) or [Problem(message, setting.location)]
            return


def _outcome_problems(model: Model, known: set[str]) -> list[Problem]:
    problems = []
    try:
        # A limit is reported by the analysis that meets it, whose mission may be shorter.
        with suppress(LimitError):
            for cause, variant, newest in variants(model):
                for problem in definition_problems(variant, [setting.name for setting in newest]):
                    if problem.message not in known:
                        known.add(problem.message)
                        problems.append(replace(problem, description=f"{cause}, {problem.message}"))
                if errors_among(problems):
                    break
    except ModelError as error:
        problems += error.problems
    return problems
