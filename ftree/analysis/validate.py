"""Finds every problem in a model's files."""

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from ftree.domain.checks.completeness import completeness_warnings
from ftree.domain.checks.stages import variants
from ftree.domain.evaluation.evaluator import value_problems
from ftree.domain.model import Model
from ftree.domain.transforms.event_trees.sequences import expand_sequences
from ftree.engines.markov.evaluation import solve_group
from ftree.messages import LimitError, ModelError, Problem, errors_among, in_file_order
from ftree.readers.loading import Source, read


@dataclass(frozen=True)
class Validation:
    """The result of `validate`.

    Attributes
    ----------
    files : tuple of str
        The model files that were checked.
    problems : tuple
        The errors and warnings, in the order of the files. Each has a `message`, a `severity`
        ("error" or "warning"), a `location`, a `code` and the `element` that it is about.
    model : Model or None
        The model, or None if there is an error.
    valid : bool
        Whether there is no error. A valid model may have warnings.

    Examples
    --------
    >>> import ftree
    >>> validation = ftree.validate("example:coke")
    >>> validation.valid, validation.model.tops
    (True, ('Z',))
    """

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
    """Find every problem in the files, each with its file and line.

    The laws are evaluated too, in every form that a stage, a change or an event tree gives the
    model. An error in the model is returned as a problem, and is not raised.

    Parameters
    ----------
    *files : str or path
        The files of one model, as for `load`.
    data : str, path or an iterable of them, optional
        Files whose values replace those of the model, as for `load`.
    strict : bool, default False
        Whether XML must also follow the Open-PSA schema. ftree itself does not require this.
    mission_time : float or str, optional
        The time at which the laws are evaluated: hours, or a string such as "5y". The default is
        the mission time of the model.

    Returns
    -------
    Validation
        The errors and warnings, and the model if it has no error.

    Examples
    --------
    >>> import ftree
    >>> ftree.validate("example:coke").problems
    ()
    """
    model, problems = read(*files, data=data, strict=strict)
    if model is not None:
        forms = [model]
        if not errors_among(problems):
            problems += completeness_warnings(model)
            # A limit is reported by the analysis that meets it, whose mission may be shorter.
            with suppress(LimitError):
                forms += [variant.model for variant in variants(model)]
            if model.scenarios.trees:
                try:
                    forms.append(expand_sequences(model, None).model)
                except ModelError as error:
                    problems += error.problems
        for form in forms:
            problems += value_problems(form, model.choose_time(mission_time), solve_group)
    valid_model = None if errors_among(problems) else model
    paths = tuple(os.fspath(file) for file in files)
    return Validation(paths, in_file_order(problems), valid_model)
