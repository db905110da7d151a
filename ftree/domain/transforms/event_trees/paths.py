"""Walks an event tree, carrying out its instructions, and yields each path to a sequence."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ftree.domain.evaluation.configurations import apply_settings
from ftree.domain.event_trees import Branch, End, Fork
from ftree.domain.expressions import parameters_in
from ftree.domain.instructions import Collect, If, Instruction, Link, Setting, every_instruction
from ftree.domain.model import Model
from ftree.domain.traversal import postorder
from ftree.messages import LimitError, ModelError, Problem

from .path_copies import Facts, substituted

MOST_PATHS = 100_000


class Path(NamedTuple):
    # Each fork passed: its functional event and the state taken.
    states: tuple[tuple[str, str], ...]
    # The settings and collections in order, each with the facts at that point.
    steps: tuple[tuple[Setting | Collect, Facts], ...]
    sequence: End

    def collected(self) -> Iterator[tuple[Collect, list[Setting], Facts]]:
        """Each collection, with the settings that reach it from before and from after."""
        settings = [(i, s) for i, (s, _) in enumerate(self.steps) if isinstance(s, Setting)]
        for index, (step, facts) in enumerate(self.steps):
            if isinstance(step, Collect):
                reaching = [
                    s
                    for i, s in settings
                    if s.direction != ("backward" if i < index else "forward")
                ]
                yield step, reaching, facts


def paths_of(
    model: Model, tree: str, initiating: list[str], given: tuple[Setting, ...] = ()
) -> Iterator[Path]:
    """`initiating` names the initiating event and its groups. `given` holds from the start."""
    trees, begun = model.scenarios.trees, frozenset((name,) for name in initiating)
    if _count(model, tree) > MOST_PATHS:
        raise LimitError(f'event tree "{tree}" has more paths than the limit, {MOST_PATHS:,}')
    start = Path((), tuple((setting, begun) for setting in given), End("sequence", "", tree))
    stack: list[tuple[Branch, Path]] = [(trees[tree].initial, start)]
    while stack:
        branch, path = stack.pop()
        facts: Facts = begun | frozenset(dict(path.states).items())
        path, link = _run(model, branch.instructions, path, facts)
        if link is not None:
            raise ModelError([Problem("only a sequence can link to an event tree", link.location)])
        end = branch.end
        if isinstance(end, Fork):
            for state, own in reversed(list(end.paths.items())):
                stack.append(
                    (own, path._replace(states=(*path.states, (end.functional_event, state))))
                )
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
    steps, links, stack = list(path.steps), [], list(reversed(instructions))
    while stack:
        step = stack.pop()
        if isinstance(step, If):
            settings = [s for s, _ in steps if isinstance(s, Setting) and s.direction != "backward"]
            stack += reversed(step.then if _holds(model, step, settings, facts) else step.otherwise)
        elif isinstance(step, Link):
            links.append(step)
        elif isinstance(step, Setting) and step.kind in ("basic-event", "parameter"):
            steps.append((replace(step, value=substituted(step.value, {}, facts)), facts))
        else:
            steps.append((step, facts))
    if len(links) > 1:
        raise ModelError([Problem("a sequence links to a second event tree", links[1].location)])
    return path._replace(steps=tuple(steps)), links[0] if links else None


def _holds(model: Model, choice: If, settings: list[Setting], facts: Facts) -> bool:
    from ftree.domain.evaluation.evaluator import condition_is_true

    if names := parameters_in(choice.condition):
        model = apply_settings(model, settings)
        own = (model.parameters[name] for name in model.parameters_below(names))
        model = apply_settings(
            model,
            (
                Setting("parameter", p.name, substituted(p.value, {}, facts), p.location)
                for p in own
            ),
        )
    return condition_is_true(model, substituted(choice.condition, {}, facts), choice.location)


def _count(model: Model, tree: str) -> int:
    """The most paths that there can be, without walking them."""
    trees = model.scenarios.trees

    def onward(branch: Branch) -> list[Branch]:
        end = branch.end
        if isinstance(end, Fork):
            return list(end.paths.values())
        if end.kind == "branch":
            return [trees[end.tree].branches[end.name]]
        steps = every_instruction(trees[end.tree].sequences[end.name].instructions)
        return [trees[step.tree].initial for step in steps if isinstance(step, Link)]

    counts: dict[Branch, int] = {}
    for branch in postorder([trees[tree].initial], onward):
        counts[branch] = min(sum(counts[own] for own in onward(branch)) or 1, MOST_PATHS + 1)
    return counts[trees[tree].initial]
