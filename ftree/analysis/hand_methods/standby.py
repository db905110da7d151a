"""The textbook's formulas for waiting spares and for imperfect switching, beside exact values."""

import math
from collections.abc import Mapping

import numpy as np

from ftree.domain.rbd import SWITCHING_RATES, Block, System
from ftree.domain.transforms.rbd import switching_events
from ftree.engines.markov.evaluation import evaluator_at
from ftree.messages import UsageError

from .steps import Explanation, Step, Subject

_TERMS = (
    "An unseen failure: Pc Qu F",
    "A false transfer to a failed spare: Pc Pu (1 - F) Q2",
    "A seen failure and no rescue: Qc Pu (N Q2 + (1 - N) P2)",
)


def _blocks(subject: Subject) -> tuple[System, list[Block]]:
    system, below = subject.model.system, set(subject.model.below([subject.top]))
    if system is None:
        raise UsageError("only a system file has such a block")
    return system, [block for name, block in system.blocks.items() if name in below]


def standby(subject: Subject) -> Explanation:
    (system, blocks), rows = _blocks(subject), []
    for block in (own for own in blocks if own.has_waiting_spares):
        spares, plain = len(block.members) - block.need, not system.is_repaired(block.name)
        shortcut: str | float = "-"
        if plain and block.need == 1 and set(block.members) <= system.elements.keys():
            chances = evaluator_at(subject.model, subject.time).probabilities(block.members)[0]
            ageing = math.prod((1 + i * block.standby) / (i + 1) for i in range(spares + 1))
            shortcut = float(chances.prod()) * ageing
        kind = f"warm, {block.standby:g}" if block.standby else "cold"
        exact = subject.chances[system.event_of(block.name)][0]
        rows.append((block.name, kind, f"{spares}/{block.need}", exact, shortcut))
    if not rows:
        raise UsageError("it has no warm or cold spares")
    text = (
        "The exact value comes from a Markov chain or a convolution. The textbook's shortcut for m "
        "cold units, q1 ... qm / m!, is an approximation for small q; for warm ones it is "
        "multiplied by (1 + a)(1 + 2a) and so on."
    )
    columns = ["Block", "Spares", "Redundancy ratio", "Exact Q", "Shortcut"]
    return Explanation("standby", "Standby redundancy", [Step(text, columns, rows)])


def _figures(q: Mapping[str, float]) -> tuple[float, float, list[float], float]:
    """The ideal pair, coverage only, the terms of the full formula, and the complete logic."""
    seen, unseen, spare = q["covered"], q["uncovered"], q["spare"]
    transfers, stays = (
        math.prod(1 - q.get(own, 0) for own in SWITCHING_RATES[i::2]) for i in (0, 1)
    )
    terms = [
        (1 - seen) * unseen * stays,
        (1 - seen) * (1 - unseen) * (1 - stays) * spare,
        seen * (1 - unseen) * (transfers * spare + (1 - transfers) * (1 - spare)),
    ]
    rest = spare * (1 - (1 - seen) * stays) + (1 - spare) * seen * (1 - transfers)
    ideal = (seen + unseen - seen * unseen) * spare
    return ideal, (1 - seen) * unseen + seen * spare, terms, unseen + (1 - unseen) * rest


def coverage(subject: Subject) -> Explanation:
    steps, complete = list[Step](), None
    for block in (own for own in _blocks(subject)[1] if own.switching):
        names = switching_events(block) | {"spare": block.members[1]}
        if names["spare"] not in subject.chances:
            raise UsageError(f'the formula needs one element as the spare of "{block.name}"')
        q = {part: subject.chances[name][0] for part, name in names.items()}
        ideal, plain, terms, whole = _figures(q)
        models = [
            ("Ideal pair: Q1 Q2", ideal),
            ("Coverage only: Pc Qu + Qc Q2", plain),
            ("The full formula", math.fsum(terms)),
            ("The complete logic", whole),
        ]
        text = (
            f'"{block.name}": c and u are the covered and uncovered parts of the main unit, and 2 '
            "is the spare. The published formulas leave out rare combinations."
        )
        ratio = f" Ignoring the coverage is optimistic {whole / ideal:.3g}-fold." if ideal else ""
        shares = [
            (n, t, f"{t / (sum(terms) or 1):.2%}") for n, t in zip(_TERMS, terms, strict=True)
        ]
        meaning = (
            "N is the chance of a transfer when it should happen, and F of none when it should not."
        )
        steps += [
            Step(text + ratio, ["Model", "Q"], models),
            Step(meaning, ["Term", "Q", "Share"], shares),
        ]
        steps += _sweeps(subject, names, q)
        complete = 1 - whole if block.name == subject.top else complete
    if not steps:
        raise UsageError("it has no pair with a coverage or a switch")
    return Explanation("coverage", "Imperfect detection and switch-over", steps, complete)


def _sweeps(subject: Subject, names: Mapping[str, str], q: Mapping[str, float]) -> list[Step]:
    def row(lead: str, own: Mapping[str, float]) -> list[str | float]:
        ideal, plain, terms, whole = _figures(own)
        return [lead, ideal, plain, math.fsum(terms), whole]

    times = subject.time * np.array([0.1, 0.25, 0.5, 1, 2, 5, 10])
    chances = evaluator_at(subject.model, times).probabilities(list(names.values()))[0]
    by_time = [
        row(f"{time:g}", dict(zip(names, own.tolist(), strict=True)))
        for time, own in zip(times, chances.T, strict=True)
    ]
    sound = (1 - q["covered"]) * (1 - q["uncovered"])
    by_coverage = [
        row(f"{share:g}", {**q, "covered": 1 - sound**share, "uncovered": 1 - sound ** (1 - share)})
        for share in (0.5, 0.7, 0.8, 0.85, 0.9, 0.95, 0.99, 0.999, 1)
    ]
    columns = ["Ideal", "Coverage only", "Full formula", "Complete"]
    return [
        Step("Q against time.", ["Hours", *columns], by_time),
        Step("Q against coverage.", ["Coverage", *columns], by_coverage),
    ]
