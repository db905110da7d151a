"""Walks an event tree, runs its instructions, and yields each path to a sequence."""

from collections.abc import Iterator
from typing import NamedTuple

from ftree.domain.evaluation.configurations import apply_settings
from ftree.domain.event_trees import Branch, End, Fork
from ftree.domain.expressions import parameters_in
from ftree.domain.instructions import (
    Collect,
    ExpressionSetting,
    If,
    Instruction,
    Link,
    ParameterSetting,
    Setting,
    every_instruction,
)
from ftree.domain.model import Model
from ftree.domain.traversal import postorder
from ftree.messages import ElementName, LimitError, Message, ModelError, Problem

from .path_copies import Facts, resolve

MOST_PATHS = 100_000


class Path(NamedTuple):
    """One way through an event tree, and through the trees that it links to."""

    # For each fork on the way: its functional event and the state that was taken.
    states: tuple[tuple[str, str], ...]
    # The `set-` and `collect-` instructions in order, each with the facts known at that point.
    steps: tuple[tuple[Setting | Collect, Facts], ...]
    sequence: End

    def collected(self) -> Iterator[tuple[Collect, list[Setting], Facts]]:
        """Yield each `collect-` instruction, with the settings and facts that apply to it.

        An earlier setting applies unless it acts only backward. A later setting applies unless it
        acts only forward.
        """
        settings = [
            (position, step)
            for position, (step, _) in enumerate(self.steps)
            if isinstance(step, Setting)
        ]
        for here, (step, facts) in enumerate(self.steps):
            if isinstance(step, Collect):
                in_force = [
                    setting
                    for position, setting in settings
                    if setting.direction != ("backward" if position < here else "forward")
                ]
                yield step, in_force, facts


def paths_of(
    model: Model, tree: str, initiators: list[str], initial_settings: tuple[Setting, ...] = ()
) -> Iterator[Path]:
    """Yield each path of an event tree, depth first and in the order of the forks' states.

    `initiators` names the initiating event and its groups. The `initial_settings` are in force
    from the start of each path.
    """
    if _most_paths(model, tree) > MOST_PATHS:
        raise LimitError(
            Message(
                'Event tree "{tree}" has more paths than the limit, {limit:,}.',
                tree=tree,
                limit=MOST_PATHS,
            )
        )
    trees = model.scenarios.trees
    initial_facts: Facts = frozenset((name,) for name in initiators)
    initial_steps = tuple((setting, initial_facts) for setting in initial_settings)
    # A path has a nameless end until it reaches a sequence.
    stack = [(trees[tree].initial, Path((), initial_steps, End("sequence", "", tree)))]
    while stack:
        branch, path = stack.pop()
        # If a path forks twice on one functional event, the later state counts.
        facts = initial_facts | frozenset(dict(path.states).items())
        path, link = _run(model, branch.instructions, path, facts)
        if link is not None:
            description = Message("Only a sequence can link to an event tree.")
            raise _link_error(link, description, "misplaced-link")
        end = branch.end
        if isinstance(end, Fork):
            for state, next_branch in reversed(list(end.paths.items())):
                states = (*path.states, (end.functional_event, state))
                stack.append((next_branch, path._replace(states=states)))
        elif end.kind == "branch":
            stack.append((trees[end.tree].branches[end.name], path))
        else:
            path, link = _run(model, trees[end.tree].sequences[end.name].instructions, path, facts)
            if link is None:
                yield path._replace(sequence=end)
            else:
                stack.append((trees[link.tree].initial, path))


def _run(
    model: Model, instructions: tuple[Instruction, ...], path: Path, facts: Facts
) -> tuple[Path, Link | None]:
    """Return the path with the instructions added to its steps, and the link among them, if any."""
    steps = list(path.steps)
    links = []
    stack = list(reversed(instructions))
    while stack:
        step = stack.pop()
        if isinstance(step, If):
            settings = [
                earlier
                for earlier, _ in steps
                if isinstance(earlier, Setting) and earlier.direction != "backward"
            ]
            is_true = _is_true_on_path(model, step, settings, facts)
            stack += reversed(step.then if is_true else step.otherwise)
        elif isinstance(step, Link):
            links.append(step)
        elif isinstance(step, ExpressionSetting):
            value = resolve(step.value, facts)
            steps.append((type(step)(step.name, value, step.location, step.direction), facts))
        else:
            steps.append((step, facts))
    if len(links) > 1:
        description = Message("A sequence links to a second event tree.")
        raise _link_error(links[1], description, "second-link")
    return path._replace(steps=tuple(steps)), links[0] if links else None


def _link_error(link: Link, description: Message, code: str) -> ModelError:
    element = ElementName("event-tree", link.tree)
    return ModelError([Problem(description, link.location, code=code, element=element)])


def _is_true_on_path(model: Model, conditional: If, settings: list[Setting], facts: Facts) -> bool:
    """Evaluate the condition of an <if> under the settings and facts of a path."""
    # The evaluator imports numpy, which a model without conditions does not need.
    from ftree.domain.evaluation.evaluator import condition_is_true

    if names := parameters_in(conditional.condition):
        model = apply_settings(model, settings)
        parameters = (model.parameters[name] for name in model.parameters_below(names))
        resolved_parameters = [
            ParameterSetting(parameter.name, resolve(parameter.value, facts), parameter.location)
            for parameter in parameters
        ]
        model = apply_settings(model, resolved_parameters)
    return condition_is_true(model, resolve(conditional.condition, facts), conditional.location)


def _most_paths(model: Model, tree: str) -> int:
    """Return an upper bound on the number of paths, without walking them.

    The count stops just above `MOST_PATHS`.
    """
    trees = model.scenarios.trees

    def successors(branch: Branch) -> list[Branch]:
        end = branch.end
        if isinstance(end, Fork):
            return list(end.paths.values())
        if end.kind == "branch":
            return [trees[end.tree].branches[end.name]]
        steps = every_instruction(trees[end.tree].sequences[end.name].instructions)
        return [trees[step.tree].initial for step in steps if isinstance(step, Link)]

    counts: dict[Branch, int] = {}
    for branch in postorder([trees[tree].initial], successors):
        count = sum(counts[successor] for successor in successors(branch)) or 1
        counts[branch] = min(count, MOST_PATHS + 1)
    return counts[trees[tree].initial]
