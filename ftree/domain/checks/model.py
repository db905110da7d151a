"""The whole check of a model."""

from ftree.domain.model import Model
from ftree.messages import Problem, errors_among

from .event_trees import scenario_problems
from .fault_tree import find_problems
from .stages import _change_problems, _outcome_problems


def check_model(model: Model) -> list[Problem]:
    problems = [*find_problems(model), *scenario_problems(model)]
    if model.system and (model.evolves or model.scenarios.trees) and not errors_among(problems):
        from .rbd import altered_members

        problems += altered_members(model)
    if model.evolves:
        problems += _change_problems(model)
        if not errors_among(problems):
            problems += _outcome_problems(model, {problem.message for problem in problems})
    return problems
