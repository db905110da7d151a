"""The classical methods, with working that a reviewer can check by hand.

None of them uses the decision diagram, so each is a second opinion on it.
"""

from collections.abc import Iterable
from dataclasses import replace

from ftree.analysis.common.snapshot import Snapshot
from ftree.analysis.fault_tree.results import Result
from ftree.analysis.rbd.mission_reliability import REPAIRS
from ftree.domain.names import quoted
from ftree.messages import Speller, UsageError

from . import series_parallel, standby, truth_table
from .steps import Step, Subject

METHODS = {
    "enumeration": truth_table.enumeration,
    "combinatorial": series_parallel.combinatorial,
    "polynomial": truth_table.polynomial,
    "bounds": truth_table.bounds,
    "pivot": truth_table.pivot,
    "reduction": series_parallel.reduction,
    "standby": standby.standby,
    "coverage": standby.coverage,
    "success-tree": series_parallel.success_tree,
}


def explained(result: Result, moment: Snapshot, methods: str | Iterable[str]) -> Result:
    made, subject = [], Subject(moment.tree, result.target.gate, moment.time)
    if result.target.parts or result.target.given:
        raise UsageError(f'the classical methods do not apply to the sequence "{result.name}"')
    for method in dict.fromkeys([methods] if isinstance(methods, str) else methods):
        if method not in METHODS:
            hint = Speller(METHODS).hint(method) or f" They are {quoted(list(METHODS))}."
            raise UsageError(f'there is no method "{method}" to explain.{hint}')
        try:
            made.append(METHODS[method](subject))
        except UsageError as error:
            raise UsageError(f'cannot explain "{result.name}" by {method}: {error}') from None
    if moment.tree.operations_of(subject.events) & REPAIRS:
        note = Step("Parts are repaired, so R here is the chance of being up at the mission's end.")
        made = [
            own if own.method == "success-tree" else replace(own, steps=[note, *own.steps])
            for own in made
        ]
    return replace(result, explanations=tuple(made))
