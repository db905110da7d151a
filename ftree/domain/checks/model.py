"""The whole check of a model."""

from ftree.domain.model import Model
from ftree.messages import Problem, errors_among

from .demands import demand_problems, timed_demand_errors
from .event_trees import event_tree_problems
from .fault_tree import definition_problems, empty_model_errors, look_alike_warnings
from .stages import change_problems, stage_problems, variant_problems


def check_model(model: Model) -> list[Problem]:
    """Return every error and warning that can be found without evaluating the laws."""
    problems = [
        *definition_problems(model),
        *stage_problems(model),
        *look_alike_warnings(model),
        *empty_model_errors(model),
        *event_tree_problems(model),
    ]
    if not errors_among(problems):
        problems += [*demand_problems(model), *timed_demand_errors(model)]
    if model.system and (model.evolves or model.scenarios.trees) and not errors_among(problems):
        from .rbd import altered_members

        problems += altered_members(model)
    if model.evolves:
        problems += change_problems(model)
        if not errors_among(problems):
            problems += variant_problems(model, problems)
    return problems
