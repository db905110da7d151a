"""The classical methods, with working that a reviewer can check by hand.

None of them uses the decision diagram, so each is an independent check of it.
"""

from collections.abc import Iterable
from dataclasses import replace

from ftree.analysis.common.measures import Measure
from ftree.analysis.common.snapshot import Snapshot
from ftree.analysis.fault_tree.results import Result
from ftree.messages import Message, Names, Speller, UsageError, sentences

from . import coverage, series_parallel, standby, success_tree, truth_table
from .steps import Explanation, Subject, step

METHODS = {
    "enumeration": truth_table.enumeration,
    "combinatorial": series_parallel.combinatorial,
    "polynomial": truth_table.polynomial,
    "bounds": truth_table.bounds,
    "pivot": truth_table.pivot,
    "reduction": series_parallel.reduction,
    "standby": standby.standby,
    "coverage": coverage.coverage,
    "success-tree": success_tree.success_tree,
}
_AVAILABILITY_NOTE = Message(
    "A failure can be undone here, as when parts are repaired, tested or renewed. So R in these "
    "steps is the probability of working at the time of the analysis, and not the reliability."
)


def explained(result: Result, snapshot: Snapshot, methods: str | Iterable[str]) -> Result:
    """Return the result with the working of each named method."""
    if result.target.parts or result.target.given:
        raise UsageError(
            Message(
                'The classical methods do not apply to the sequence "{name}".', name=result.name
            )
        )
    subject = Subject(snapshot.tree, result.target.gate, snapshot.time)
    names = dict.fromkeys([methods] if isinstance(methods, str) else methods)
    return replace(result, explanations=tuple(_explain(subject, result, name) for name in names))


def _explain(subject: Subject, result: Result, method: str) -> Explanation:
    if method not in METHODS:
        unknown = Message('There is no method "{method}" to explain.', method=method)
        known = Message("The methods are {methods}.", methods=Names(METHODS))
        raise UsageError(sentences(unknown, Speller(METHODS).suggest(method) or known))
    try:
        explanation = METHODS[method](subject)
    except UsageError as error:
        refusal = Message(
            'The method "{method}" cannot explain "{name}".', method=method, name=result.name
        )
        raise UsageError(sentences(refusal, error.description)) from None
    # The success tree gives no R, so it needs no note on what R means.
    if method != "success-tree" and (result.measure != Measure.UNRELIABILITY or result.repaired):
        return replace(explanation, steps=[step(_AVAILABILITY_NOTE), *explanation.steps])
    return explanation
