"""The probabilities of many models, or of one model in many what-if cases."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

from ftree.domain.events import Gate
from ftree.domain.model import Model, require_model
from ftree.domain.transforms.what_if import what_if
from ftree.engines.boolean.executors import MOST_TASKS, in_parts, submit_all
from ftree.engines.boolean.limits import Limits
from ftree.messages import (
    LimitError,
    Location,
    Message,
    ModelError,
    Problem,
    Text,
    UsageError,
    english_texts,
    sentences,
    warning,
)
from ftree.registry import Displayed

from .common.options import Options, options_to_repeat
from .common.snapshot import Snapshot, When
from .common.snapshot_choice import snapshot_of
from .comparison.runs import (
    Run,
    SolvedRun,
    compared_runs,
    runs_without_mean,
    solved_run,
    with_means,
)
from .fault_tree.exact import DiagramCache
from .fault_tree.options import MeasureOption, check_measure
from .fault_tree.result_warnings import element_of
from .fault_tree.results import Result
from .fault_tree.solve import exact_probabilities

__all__ = ["Run", "Sweep", "sweep"]

if TYPE_CHECKING:
    from concurrent.futures import Executor

# The values of one case, as `what_if` takes them.
Values = Mapping[str, bool | float | str]
_MOST_KEPT_DIAGRAMS = 200
_EXAMPLE_CASES = '{"worn": {"pump": 0.5}}'


@dataclass(frozen=True, kw_only=True)
class Sweep(Displayed):
    """The result of `sweep`.

    Attributes
    ----------
    models : tuple of Model
        The models that were solved.
    runs : tuple
        One entry for each model, case and top event. It has `model`, `case`, `top`, `probability`,
        `method`, `frequency`, and the `ratio` to the unchanged model, whose `case` is None.
        `measure` says what `probability` is, and `ratio` is None between unlike measures. A case
        is judged by its `compared_measure`: see `mean_probability`, `mean_frequency` and
        `mean_ratio`, or `unreliability` and `unreliability_ratio`.
    warnings : tuple of str
        What the reader of the result should know.

    Examples
    --------
    >>> import ftree
    >>> model = ftree.build(ftree.BasicEvent("pump", 0.1))
    >>> [(run.case, run.ratio) for run in ftree.sweep(model, cases={"worn": {"pump": 0.2}}).runs]
    [(None, 1.0), ('worn', 2.0)]
    """

    models: tuple[Model, ...]
    runs: tuple[Run, ...]
    warnings: tuple[str, ...]
    options: Options = field(repr=False)
    files: tuple[str, ...] = field(repr=False)

    def records(self) -> list[dict[str, Any]]:
        """Return the runs as rows for `pandas.DataFrame`.

        Returns
        -------
        list of dict
            One dict for each run, with the run's attributes as its keys.

        Examples
        --------
        >>> import ftree
        >>> ftree.sweep(ftree.build(ftree.BasicEvent("pump", 0.1))).records()[0]["probability"]
        0.1
        """
        return [asdict(run) for run in self.runs]


class _Options(NamedTuple):
    cases: str | os.PathLike[str] | None
    top: str | Gate | Iterable[str] | None
    mission_time: float | str | None
    at: When | None
    stage: str | None
    measure: MeasureOption | None
    # The command line needs this option to take each file as a separate model.
    each: bool


class _Task(NamedTuple):
    """Some cases of one model, which one worker solves in turn."""

    model_name: str
    model: Model
    cases: Sequence[tuple[str | None, Values]]


def sweep(
    *models: Model,
    cases: str | os.PathLike[str] | Mapping[str, Values] | None = None,
    top: str | Gate | Iterable[str] | None = None,
    mission_time: float | str | None = None,
    at: When | None = None,
    stage: str | None = None,
    measure: MeasureOption | None = None,
    executor: "Executor | None" = None,
    jobs: int | None = None,
    memory: int | str | None = None,
    timeout: float | str | None = None,
) -> Sweep:
    """Find the exact probability of each top event, for each model and each what-if case.

    Cases that have the same logic share one binary decision diagram.

    Parameters
    ----------
    *models : Model
        One model or several.
    cases : path or dict, optional
        A table with a row for each case. Or a dict that maps the name of each case to its values,
        as `what_if` takes them.
    top : str, Gate or list of str, optional
        The gates or sequences to solve. By default, every top event.
    mission_time : float or str, optional
        In hours, or a string such as "30d". By default, each model's own.
    at : float, str or date, optional
        The moment at which to take a tree that changes. By default, the end of the mission.
    stage : str, optional
        Take the tree of this stage.
    measure : {"instant", "mean"}, optional
        With "mean", every run has its `mean_probability`, and is judged by it. By default that is
        so where a part is tested or renewed in any case. With "instant", the mean never leads.
    executor : concurrent.futures.Executor, optional
        A pool of processes or a cluster. It gets the models and cases as its tasks.
    jobs : int, optional
        How many cores to use. By default, all of them.
    memory : int or str, optional
        The limit on memory, in bytes or as a string such as "4GB".
    timeout : float or str, optional
        The limit on time, in seconds or as a string such as "10min".

    Returns
    -------
    Sweep
        A run for each model, case and top event. The first case is the unchanged model.

    Examples
    --------
    >>> import ftree
    >>> model = ftree.build(ftree.BasicEvent("a", 0.5) & ftree.BasicEvent("b", 0.5))
    >>> [run.probability for run in ftree.sweep(model, cases={"worn": {"a": 1}}).runs]
    [0.25, 0.5]
    """
    cases_file = None if isinstance(cases, Mapping) else cases
    options = options_to_repeat(
        _Options(cases_file, top, mission_time, at, stage, measure, len(models) > 1)
    )
    check_measure(measure)
    if not models:
        raise UsageError(Message("Give at least one model."))
    for model in models:
        require_model(model)
    case_values, warnings = _checked_cases(models, cases)
    # Every case reads the names again, so they must not be an iterator.
    top = top if isinstance(top, str | Gate | None) else list(top)
    take_snapshot = partial(snapshot_of, top=top, mission_time=mission_time, at=at, stage=stage)
    tasks = _tasks(models, case_values, MOST_TASKS // len(models) if executor else 1)
    limits = Limits(jobs, memory, timeout)

    def solve_all(tasks: Sequence[_Task], measure: MeasureOption | None) -> list[SolvedRun]:
        solve = partial(_solve_task, take_snapshot, measure)
        if executor:
            outcomes = submit_all(solve, tasks, limits, executor)
        else:
            outcomes = limits.map(lambda task: solve(task, limits), tasks, Message("Models"))
        solved: list[SolvedRun] = []
        for task, (task_runs, task_warnings) in zip(tasks, outcomes, strict=True):
            solved += task_runs
            for problem in task_warnings:
                warnings.append(problem.within(task.model_name) if len(models) > 1 else problem)
        return solved

    with limits.timed():
        solved = solve_all(tasks, measure)
        if measure != "mean" and (further_tasks := _tasks_for_means(tasks, solved)):
            try:
                solved = with_means(solved, solve_all(further_tasks, "mean"))
            except (LimitError, UsageError) as error:
                cause = sentences(Message("Some runs have no mean."), error.description)
                warnings.append(warning(cause, code="means-not-compared"))
    runs = compared_runs(solved, measure, has_cases=bool(case_values))
    files = [file for model in models for file in model.checksums]
    return Sweep(
        models=models,
        runs=tuple(runs),
        warnings=english_texts(warnings),
        options=options,
        files=(*files, str(cases_file)) if cases_file else tuple(files),
    )


def _checked_cases(
    models: Sequence[Model], cases: str | os.PathLike[str] | Mapping[str, Values] | None
) -> tuple[Mapping[str, Values], list[Problem]]:
    """Return the values of each case, and the warnings. An error in a table names its row."""
    if cases is None or isinstance(cases, Mapping):
        return cases or {}, []
    if not isinstance(cases, str | os.PathLike):
        raise UsageError(
            Message(
                "The cases must be the path of a table, or a dict such as {example}.",
                example=_EXAMPLE_CASES,
            )
        )
    from ftree.readers.tables.cases import read_cases

    table, warnings = read_cases(os.fspath(cases))
    # A wrong column title spoils every row, so each error is reported only at its first row.
    errors: dict[Text, Location] = {}
    for model, (location, values) in product(models, table.values()):
        try:
            what_if(model, values)
        except UsageError as error:
            errors.setdefault(error.description, location)
    if errors:
        raise ModelError([Problem(text, row, code="invalid-case") for text, row in errors.items()])
    return {name: values for name, (_, values) in table.items()}, list(warnings)


def _tasks(models: Sequence[Model], cases: Mapping[str, Values], most_parts: int) -> list[_Task]:
    """Divide the cases of each model into tasks. Models that share a name are numbered."""
    names = [", ".join(model.files) or model.name for model in models]
    parts = in_parts([(None, {}), *cases.items()], most_parts)
    tasks = []
    for number, (name, model) in enumerate(zip(names, models, strict=True), 1):
        unique_name = name if name and names.count(name) == 1 else f"{name} #{number}".strip()
        tasks += [_Task(unique_name, model, part) for part in parts]
    return tasks


def _tasks_for_means(tasks: Sequence[_Task], solved: Sequence[SolvedRun]) -> list[_Task]:
    """Return the tasks again, with only the cases that still need a mean."""
    needed = {(run.model, run.case) for run in runs_without_mean(solved)}
    reduced = (
        task._replace(cases=[case for case in task.cases if (task.model_name, case[0]) in needed])
        for task in tasks
    )
    return [task for task in reduced if task.cases]


def _solve_task(
    take_snapshot: Callable[[Model], Snapshot],
    measure: MeasureOption | None,
    task: _Task,
    limits: Limits,
) -> tuple[list[SolvedRun], list[Problem]]:
    runs, warnings = [], list[Problem]()
    diagrams: DiagramCache = {}
    for case, values in task.cases:
        snapshot = take_snapshot(what_if(task.model, values))
        if len(diagrams) > _MOST_KEPT_DIAGRAMS or limits.budget.used > limits.bytes // 2:
            diagrams.clear()
        results, case_warnings = exact_probabilities(snapshot, limits, diagrams, measure)
        warnings += case_warnings
        for result in results:
            if result.probability is None:
                warnings.append(_missing_data_warning(result))
            runs.append(solved_run(task.model_name, case, result, snapshot.time))
        limits.tell(Message("Case: {case}", case=case) if case else Message("The unchanged model"))
    return runs, warnings


def _missing_data_warning(result: Result) -> Problem:
    message = Message(
        'Some basic events under "{name}" have no probability.', name=result.target.key
    )
    return warning(message, code="missing-probability", element=element_of(result.target))
