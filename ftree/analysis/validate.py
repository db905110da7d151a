"""Every problem in a model's files."""

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from ftree.domain.checks.stages import variants
from ftree.domain.evaluation.evaluator import value_problems
from ftree.domain.model import Model
from ftree.domain.names import counted, natural_sort_key, quoted
from ftree.domain.transforms.event_trees.sequences import expand_sequences
from ftree.engines.markov.evaluation import solve_group
from ftree.messages import (
    LimitError,
    Location,
    ModelError,
    Problem,
    errors_among,
    in_file_order,
    warning,
)
from ftree.readers.loading import Source, read


@dataclass(frozen=True)
class Validation:
    """`problems` are the errors and warnings in file order. `model` is None after an error."""

    files: tuple[str, ...]
    problems: tuple[Problem, ...]
    model: Model | None

    @property
    def valid(self) -> bool:
        return self.model is not None


def validate(
    *files: Source,
    data: Source | Iterable[Source] = (),
    strict: bool = False,
    mission_time: float | str | None = None,
) -> Validation:
    """Find every problem in the files, each with its file and line. The laws are evaluated too.

    If `strict`, XML is also held to the Open-PSA schema, which ftree itself does not insist on.

    >>> import ftree
    >>> ftree.validate("example:coke").problems
    ()
    """
    model, problems = read(*files, data=data, strict=strict)
    if model is not None:
        forms = [model]
        if not errors_among(problems):
            problems += _loose_ends(model)
            with suppress(LimitError):
                forms += [form for _, form, _ in variants(model)]
            try:
                forms += [expand_sequences(model, None).model] if model.scenarios.trees else []
            except ModelError as error:
                problems += error.problems
        for form in forms:
            problems += value_problems(form, model.choose_time(mission_time), solve_group)
    sound = None if errors_among(problems) else model
    return Validation(tuple(os.fspath(file) for file in files), in_file_order(problems), sound)


def _loose_ends(model: Model) -> list[Problem]:
    events = {**model.basic_events, **model.house_events}
    kinds = {
        "no probability for {}": [
            n for n, e in model.basic_events.items() if e.probability is None
        ],
        "no gate uses {}": [name for name in events if name not in model.used],
    }
    problems = []
    for stage in model.stages:
        try:
            model.top_of(stage)
        except ModelError as error:
            problems += [
                warning(f"for a timeline, {own.message}", own.location) for own in error.problems
            ]
    for message, names in kinds.items():
        if names:
            place: Location | None = events[names[0]].location
            names.sort(key=natural_sort_key)
            listed = f"{counted(len(names), 'event')}: {quoted(names, 100)}"
            problems.append(warning(message.format(listed), place))
    return problems
