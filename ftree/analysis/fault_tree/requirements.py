"""Requirements on the results of an analysis."""

from collections.abc import Iterable, Sequence

from ftree.analysis.common.requirements import Criterion, Requirement, parse_criteria
from ftree.analysis.rbd.mission_reliability import REPAIRS
from ftree.domain.model import Model
from ftree.messages import UsageError

from .results import Result


def demands_on(texts: str | float | Iterable[str]) -> list[Criterion]:
    return parse_criteria(texts, {"reliability": "share", "probability": "share"})


def verdicts_on(
    wanted: Sequence[Criterion], results: Sequence[Result], model: Model
) -> tuple[Requirement, ...]:
    return tuple(_judged(demand, result, model) for result in results for demand in wanted)


def _judged(demand: Criterion, result: Result, model: Model) -> Requirement:
    value, interval = result.probability, result.interval
    if demand.measure == "reliability" and result.repaired:
        value, interval = result.reliability, None
    elif demand.measure == "reliability":
        gates = [result.target.gate] if result.target.gate in model.gates else []
        if model.operations_of(model.basic_events_below(gates) or [*model.basic_events]) & REPAIRS:
            raise UsageError(
                f'parts of "{result.name}" are repaired, so its probability is an unavailability '
                'and not the complement of a reliability; require "probability<=..."'
            )
        value = None if value is None else 1 - value
        interval = interval and (1 - interval[1], 1 - interval[0])
    sure = result.method != "estimate" or interval is not None
    return demand.judge(result.target.key, value, interval, sure)
