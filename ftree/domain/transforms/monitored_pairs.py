"""The fault tree of a monitored pair: a main element, a hot spare, a monitor and a switch.

The monitor sees only a share of the failures of the main element, which is the coverage.
"""

import math

from ftree.domain.events import BasicEvent, Connective, Formula, Gate, Operand, joined
from ftree.domain.expressions import Expression, exponential
from ftree.domain.rbd import (
    FALSE_TRANSFERS,
    MISSED_TRANSFERS,
    SWITCHING_RATES,
    Block,
    Element,
    System,
)


def switching_events(block: Block) -> dict[str, str]:
    """Return the names of a pair's basic events, by "covered", "uncovered" and the rates given."""
    names = {role: f"{block.members[0]}-{role}" for role in ("covered", "uncovered")}
    for role in SWITCHING_RATES:
        if role in block.switching:
            names[role] = f"{block.name}-{role.replace('_', '-')}"
    return names


def monitored_pair_events(system: System, block: Block) -> list[Gate | BasicEvent]:
    """Return the basic events of a pair, the gate of its main element, and the gate of the pair."""
    main = system.elements[block.members[0]]
    names = switching_events(block)
    events = [_basic_event(block, main, role, name) for role, name in names.items()]
    main_failure = Formula(Connective.OR, (names["covered"], names["uncovered"]))
    pair_failure = _pair_failure(names, spare=block.members[1])
    return [
        *events,
        Gate(main.name, main_failure, label=main.label, location=main.location),
        Gate(block.name, pair_failure, label=block.label, location=block.location),
    ]


def probabilities_with_main_at(block: Block, probability: float) -> dict[str, float]:
    """Return the probabilities of a pair's basic events, if its main element has this one.

    With 1 the main element is out of service. The spare then works from the start, so no transfer
    can be missed.
    """
    names = switching_events(block)
    if probability == 1:
        missed = [names[role] for role in ("uncovered", *MISSED_TRANSFERS) if role in names]
        return {names["covered"]: 1.0, **dict.fromkeys(missed, 0.0)}
    coverage = block.switching.get("coverage", 1.0)
    return {
        names["covered"]: _share_of_probability(probability, coverage),
        names["uncovered"]: _share_of_probability(probability, 1 - coverage),
    }


def _basic_event(block: Block, main: Element, role: str, name: str) -> BasicEvent:
    # The labels are data of the model and go into its files, so they are not translated.
    coverage = block.switching.get("coverage", 1.0)
    if role == "covered":
        law = _law_of_share(main, coverage)
        label = f"{main.label or main.name}: seen failure"
    elif role == "uncovered":
        law = _law_of_share(main, 1 - coverage)
        label = f"{main.label or main.name}: unseen failure"
    else:
        law = exponential(block.switching[role])
        label = role.replace("_", " ").capitalize()
    return BasicEvent(name, law, label=label, subsystem=main.subsystem, location=block.location)


def _pair_failure(names: dict[str, str], spare: str) -> Operand:
    """Return the formula for the failure of the pair.

    A false transfer gets no credit if it happens to take an unseen failure out of service.
    """
    missed_transfers = [names[role] for role in MISSED_TRANSFERS if role in names]
    false_transfers = [names[role] for role in FALSE_TRANSFERS if role in names]
    no_takeover = joined(Connective.OR, [spare, *missed_transfers])
    causes: list[Operand] = [
        names["uncovered"],
        Formula(Connective.AND, (names["covered"], no_takeover)),
    ]
    if false_transfers:
        causes.append(Formula(Connective.AND, (joined(Connective.OR, false_transfers), spare)))
    return joined(Connective.OR, causes)


def _law_of_share(element: Element, share: float) -> Expression | None:
    """Return the law of the failures that make up this share of an element's hazard."""
    if share != 0 and element.life is not None:
        life = element.life.with_scaled_hazard(share)
        assert life is not None  # The checks of a system refuse any other life.
        return life.expression()
    return _share_of_probability(element.probability or 0.0, share)


def _share_of_probability(probability: float, share: float) -> float:
    if probability == 1:
        return float(share > 0)
    # Adding zero turns -0.0 into 0.0.
    return -math.expm1(share * math.log1p(-probability)) + 0.0
