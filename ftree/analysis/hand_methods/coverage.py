"""The published formulas for a pair with imperfect detection and switch-over."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ftree.domain.rbd import FALSE_TRANSFERS, MISSED_TRANSFERS, Block
from ftree.domain.transforms.monitored_pairs import switching_events
from ftree.engines.markov.evaluation import evaluator_at
from ftree.messages import Message, UsageError, sentences

from .standby import system_blocks
from .steps import Explanation, Step, Subject, step

_TERM_NAMES = (
    Message("An unseen failure: Pc Qu F"),
    Message("A false transfer to a failed spare: Pc Pu (1 - F) Q2"),
    Message("A seen failure and no rescue: Qc Pu (N Q2 + (1 - N) P2)"),
)
_MODEL_NAMES = (
    Message("Ideal pair: Q1 Q2"),
    Message("Coverage only: Pc Qu + Qc Q2"),
    Message("The full formula"),
    Message("The complete logic"),
)
_MODEL_COLUMNS = (
    Message("Ideal"),
    Message("Coverage only"),
    Message("Full formula"),
    Message("Complete"),
)
# Each table varies one thing: the time, as a multiple of the mission time, or the coverage.
_TIME_FACTORS = (0.1, 0.25, 0.5, 1, 2, 5, 10)
_COVERAGES = (0.5, 0.7, 0.8, 0.85, 0.9, 0.95, 0.99, 0.999, 1)

# The failure probability of each part of a pair: "covered", "uncovered", "spare" and the switch.
_Parts = Mapping[str, float]


class _Unreliabilities(NamedTuple):
    """The unreliability of a pair in four models, from the simplest to the complete one."""

    ideal: float
    coverage_only: float
    full_formula: float
    complete: float


def coverage(subject: Subject) -> Explanation:
    """Show what each monitored pair loses by imperfect detection and switch-over."""
    steps, reliability = list[Step](), None
    for block in (block for block in system_blocks(subject)[1] if block.switching):
        events = switching_events(block) | {"spare": block.members[1]}
        if events["spare"] not in subject.probabilities:
            raise UsageError(
                Message('The formula needs one element as the spare of "{name}".', name=block.name)
            )
        q = {part: subject.probabilities[name].q for part, name in events.items()}
        steps += [
            _models_step(block, q),
            _terms_step(q),
            _time_step(subject, events),
            _coverage_step(q),
        ]
        if block.name == subject.top:
            reliability = 1 - _unreliabilities(q).complete
    if not steps:
        raise UsageError(Message("It has no pair with a coverage or a switch."))
    title = Message("Imperfect detection and switch-over").english()
    return Explanation("coverage", title, steps, reliability)


def _switch_probabilities(q: _Parts) -> tuple[float, float]:
    """Return N, of a transfer when one is needed, and F, of no transfer when none is needed."""
    return (
        math.prod(1 - q.get(cause, 0) for cause in MISSED_TRANSFERS),
        math.prod(1 - q.get(cause, 0) for cause in FALSE_TRANSFERS),
    )


def _terms(q: _Parts) -> list[float]:
    """Return the three terms of the full published formula."""
    covered, uncovered, spare = q["covered"], q["uncovered"], q["spare"]
    transfers, stays = _switch_probabilities(q)
    return [
        (1 - covered) * uncovered * stays,
        (1 - covered) * (1 - uncovered) * (1 - stays) * spare,
        covered * (1 - uncovered) * (transfers * spare + (1 - transfers) * (1 - spare)),
    ]


def _unreliabilities(q: _Parts) -> _Unreliabilities:
    covered, uncovered, spare = q["covered"], q["uncovered"], q["spare"]
    transfers, stays = _switch_probabilities(q)
    other_causes = spare * (1 - (1 - covered) * stays) + (1 - spare) * covered * (1 - transfers)
    return _Unreliabilities(
        ideal=(covered + uncovered - covered * uncovered) * spare,
        coverage_only=(1 - covered) * uncovered + covered * spare,
        full_formula=math.fsum(_terms(q)),
        complete=uncovered + (1 - uncovered) * other_causes,
    )


def _models_step(block: Block, q: _Parts) -> Step:
    values, optimism = _unreliabilities(q), None
    text = Message(
        'In "{name}", c and u are the covered and uncovered parts of the main unit, and 2 is the '
        "spare. The published formulas leave out rare combinations.",
        name=block.name,
    )
    if values.ideal:
        optimism = Message(
            "If the coverage is ignored, Q is {ratio:.3g} times too small.",
            ratio=values.complete / values.ideal,
        )
    rows = zip(_MODEL_NAMES, values, strict=True)
    return step(sentences(text, optimism), [Message("Model"), "Q"], rows)


def _terms_step(q: _Parts) -> Step:
    terms = _terms(q)
    rows = [
        (name, term, f"{term / (sum(terms) or 1):.2%}")
        for name, term in zip(_TERM_NAMES, terms, strict=True)
    ]
    text = Message(
        "N is the probability of a transfer when one is needed. "
        "F is the probability of no transfer when none is needed."
    )
    return step(text, [Message("Term"), "Q", Message("Share")], rows)


def _time_step(subject: Subject, events: Mapping[str, str]) -> Step:
    times = subject.time * np.array(_TIME_FACTORS)
    q, _ = evaluator_at(subject.model, times).probabilities(list(events.values()))
    rows = [
        (f"{time:g}", *_unreliabilities(dict(zip(events, column.tolist(), strict=True))))
        for time, column in zip(times, q.T, strict=True)
    ]
    return step(Message("Q against time."), [Message("Hours"), *_MODEL_COLUMNS], rows)


def _coverage_step(q: _Parts) -> Step:
    main_works, rows = (1 - q["covered"]) * (1 - q["uncovered"]), []
    for share in _COVERAGES:
        split = {"covered": 1 - main_works**share, "uncovered": 1 - main_works ** (1 - share)}
        rows.append((f"{share:g}", *_unreliabilities({**q, **split})))
    return step(Message("Q against coverage."), [Message("Coverage"), *_MODEL_COLUMNS], rows)
