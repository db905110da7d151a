"""The probabilities of many models, or of one model in many what-if cases."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

from ftree.domain.events import Gate
from ftree.domain.model import Model, require_model
from ftree.domain.transforms.what_if import what_if
from ftree.engines.boolean.cut_sets import Truncation
from ftree.engines.boolean.executors import MOST_TASKS, in_parts, submit_all
from ftree.engines.boolean.limits import Limits
from ftree.messages import Location, ModelError, Problem, UsageError, english_texts
from ftree.registry import Displayed

from .common.options import Options, options_given
from .common.ratios import gain_of
from .common.snapshot import Snapshot, When
from .common.snapshot_choice import snapshot_of
from .common.warnings import coarse_splits_at
from .fault_tree.analyze import of_block, probabilities_at, results_of
from .fault_tree.exact import Solver
from .fault_tree.importance import Thresholds
from .fault_tree.substitutions import with_cut_sets_rewritten

if TYPE_CHECKING:
    from concurrent.futures import Executor

Values = Mapping[str, bool | float | str]
_KEPT_DIAGRAMS = 200


@dataclass(frozen=True, kw_only=True)
class Run:
    """One top event of one model in one case. `case` is None for the model as it is."""

    model: str
    case: str | None
    top: str
    mission_time: float
    probability: float | None
    method: str
    interval: tuple[float, float] | None
    frequency: float | None
    frequency_unit: str | None
    # To the model as it is: of the frequency if there is one, else of the probability.
    ratio: float | None = None


@dataclass(frozen=True, kw_only=True)
class Sweep(Displayed):
    """`runs` has a row for each model, case and top event."""

    models: tuple[Model, ...]
    runs: tuple[Run, ...]
    warnings: tuple[str, ...]
    options: Options = field(repr=False)
    files: tuple[str, ...] = field(repr=False)

    def records(self) -> list[dict[str, Any]]:
        """Rows that pandas takes as they are."""
        return [dict(vars(run)) for run in self.runs]


class _Task(NamedTuple):
    name: str
    model: Model
    cases: Sequence[tuple[str | None, Values]]


def sweep(
    *models: Model,
    cases: str | os.PathLike[str] | Mapping[str, Values] | None = None,
    top: str | Gate | Iterable[str] | None = None,
    mission_time: float | str | None = None,
    at: When | None = None,
    stage: str | None = None,
    executor: "Executor | None" = None,
    jobs: int | None = None,
    memory: int | str | None = None,
    timeout: float | str | None = None,
) -> Sweep:
    """The exact probability of each top event, for each model and each case.

    `cases` is a table's path, or maps each case's name to values as `what_if` takes them. Cases
    with the same logic share one diagram. An `executor` takes the models and cases as its tasks.

    >>> import ftree
    >>> model = ftree.build(ftree.BasicEvent("a", 0.5) & ftree.BasicEvent("b", 0.5))
    >>> [run.probability for run in ftree.sweep(model, cases={"worn": {"a": 1}}).runs]
    [0.25, 0.5]
    """
    given = {name: own for name, own in locals().items() if name != "models"}
    options = options_given(given | {"cases": None if isinstance(cases, Mapping) else cases})
    if not models:
        raise UsageError("give at least one model")
    for model in models:
        require_model(model)
    table, warnings = _checked_cases(models, cases)
    top = top if isinstance(top, str | Gate | None) else list(top)
    work = partial(
        _runs, partial(snapshot_of, top=top, mission_time=mission_time, at=at, stage=stage)
    )
    names = [", ".join(model.files) or model.name for model in models]
    names = [
        n if n and names.count(n) == 1 else f"{n} #{i}".strip() for i, n in enumerate(names, 1)
    ]
    parts = in_parts([(None, {}), *table.items()], MOST_TASKS // len(models) if executor else 1)
    tasks = [_Task(*own, part) for own, part in product(zip(names, models, strict=True), parts)]
    resources = Limits(jobs, memory, timeout)
    with resources.timed():
        done = submit_all(work, tasks, resources, executor) if executor else []
        done = done or resources.map(lambda task: work(task, resources), tasks, "models")
    runs = [run for own, _ in done for run in own]
    plain = {(run.model, run.top): run for run in runs if run.case is None}
    if table:
        runs = [replace(r, ratio=_ratio(r, plain.get((r.model, r.top)))) for r in runs]
    for task, (_, own) in zip(tasks, done, strict=True):
        warnings += [f"{task.name}: " * (len(models) > 1) + warning for warning in own]
    files = [file for model in models for file in model.checksums]
    return Sweep(
        models=models,
        runs=tuple(runs),
        warnings=english_texts(warnings),
        options={**options, "each": True} if len(models) > 1 else options,
        files=(*files, *map(str, filter(None, [options.get("cases")]))),
    )


def _checked_cases(
    models: Sequence[Model], cases: str | os.PathLike[str] | Mapping[str, Values] | None
) -> tuple[Mapping[str, Values], list[str]]:
    if cases is None or isinstance(cases, Mapping):
        return cases or {}, []
    if not isinstance(cases, str | os.PathLike):
        raise UsageError('cases are a table\'s path, or a dict such as {"worn": {"pump": 0.5}}')
    from ftree.readers.tables.cases import read_cases

    table, doubts = read_cases(os.fspath(cases))
    faults: dict[str, Location] = {}
    for model, (place, values) in product(models, table.values()):
        try:
            what_if(model, values)
        except UsageError as error:
            faults.setdefault(str(error), place)
    if faults:
        raise ModelError([Problem(*fault) for fault in faults.items()])
    return {name: values for name, (_, values) in table.items()}, list(map(str, doubts))


def _ratio(run: Run, plain: Run | None) -> float | None:
    if plain and plain.frequency is not None:
        return gain_of(plain.frequency, run.frequency)
    return gain_of(plain.probability, run.probability) if plain else None


def _runs(when: "partial[Snapshot]", task: _Task, resources: Limits) -> tuple[list[Run], list[str]]:
    runs, warnings = [], list[str]()
    diagrams: dict[object, Any] = {}
    for case, values in task.cases:
        moment, rough = with_cut_sets_rewritten(when(what_if(task.model, values)), resources)
        if len(diagrams) > _KEPT_DIAGRAMS or resources.budget.used > resources.bytes // 2:
            diagrams.clear()
        solver = Solver(
            moment=moment,
            chances=probabilities_at(moment),
            only=True,
            exact=True,
            narrowing=Truncation(),
            thresholds=Thresholds(),
            diagrams=diagrams,
        )
        warnings += (*moment.warnings, *coarse_splits_at(moment, solver.chances))
        results, frequencies = results_of(solver, rough, resources, warnings)
        warnings += frequencies.warnings
        for own in (of_block(result, moment, resources, warnings) for result in results):
            if own.probability is None:
                warnings.append(f'some basic events under "{own.target.key}" have no probability')
            shared = ("probability", "method", "interval", "frequency", "frequency_unit")
            figures = {name: getattr(own, name) for name in shared}
            runs.append(
                Run(
                    model=task.name,
                    case=case,
                    top=own.target.key,
                    mission_time=moment.time,
                    **figures,
                )
            )
        resources.tell(f"case {case or 'as it is'}")
    return runs, warnings
