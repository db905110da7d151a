"""The opening sentence and the headline figures of a timeline."""

import math

from ftree.analysis.phased_mission.results import Figure, Mission, Timeline
from ftree.domain.quantities import HOURS_A_YEAR
from ftree.messages import Message, Text, sentences

from ...report.blocks import Card
from ...report.formatting import Words, figure, percent, probability, short_time
from ..shared import frequency_text, method_label


def lead_sentence(timeline: Timeline) -> Text:
    """State the answer: the time that a repaired plant is down, or else the risk of failure."""
    mission = timeline.mission
    if timeline.repaired:
        return Message(
            "On average, the plant is down {average} of the time. The worst moment is at {time}, "
            "when the probability that it is down is {peak}.",
            average=percent(mission.average_probability),
            time=short_time(mission.peak_time),
            peak=percent(mission.peak_probability),
        )
    risk = Message(
        "The mission fails with probability {probability} ({method}).",
        probability=_failure_probability(mission),
        method=_failure_method(mission),
    )
    return sentences(risk, _worst_stage_sentence(timeline))


def _worst_stage_sentence(timeline: Timeline) -> Text | None:
    total = timeline.mission.failure_probability
    first_failures = {stage.name: stage.first_failure or 0 for stage in timeline.stages}
    if not total or len(first_failures) < 2 or not any(first_failures.values()):
        return None
    worst_stage = max(first_failures, key=first_failures.__getitem__)
    return Message(
        'If it fails, it most likely fails first in stage "{stage}" ({share}).',
        stage=worst_stage,
        share=percent(first_failures[worst_stage] / total),
    )


def _failure_probability(mission: Mission) -> Words:
    # Failure is certain only if Q reaches 1. Otherwise the 1 comes from rounding or from a bound.
    if mission.failure_probability == 1 and mission.peak_probability < 1:
        return Message("about 1")
    return probability(mission.failure_probability, 6)


def _failure_method(mission: Mission) -> Words:
    """Say how far the failure probability of the mission can be trusted."""
    if mission.interval is None:
        return method_label(mission.method)
    lower_bound = mission.interval[0]
    if lower_bound == 1:
        return Message("a failure at some time is almost certain")
    return Message(
        "{method}; it is at least {bound}",
        method=method_label(mission.method),
        bound=probability(lower_bound, 6),
    )


def mission_cards(timeline: Timeline) -> list[Card]:
    """Return the figures of the whole mission, the most important first."""
    mission = timeline.mission
    failure = Card(
        Message("Mission failure probability"),
        _failure_probability(mission),
        _failure_method(mission),
    )
    average = Card(Message("Average of Q"), probability(mission.average_probability))
    peak = Card(
        Message("Peak of Q"),
        probability(mission.peak_probability),
        Message("at {time}", time=short_time(mission.peak_time)),
    )
    if timeline.repaired:
        yearly_hours = figure(mission.average_probability * HOURS_A_YEAR, 3)
        downtime = Message("down {hours} h a year", hours=yearly_hours)
        cards = [average._replace(meaning=downtime), peak, failure]
    else:
        cards = [failure, average, peak]
    if mission.mean_time_to_failure:
        cards.append(Card(Message("Mean time to failure"), *_mttf(mission.mean_time_to_failure)))
    if mission.expected_failures is not None and mission.failure_frequency is not None:
        cards += [
            Card(
                Message("Expected failures"),
                figure(mission.expected_failures, 5),
                Message("how many times the current top event becomes true"),
            ),
            Card(
                Message("Failure frequency"),
                frequency_text(mission.failure_frequency, "hours-1"),
                Message("{number} a year", number=figure(mission.failure_frequency * HOURS_A_YEAR)),
            ),
        ]
    return cards


def _mttf(mttf: Figure) -> tuple[Words, Words]:
    """Return the mean time to failure, and how far it can be trusted."""
    if math.isinf(mttf.value):
        return Message("infinite"), Message("the system may never fail")
    if mttf.interval is None:
        return short_time(mttf.value, 6), method_label(mttf.method)
    if mttf.method == "lower bound":
        return Message("over {time}", time=short_time(mttf.value)), method_label(mttf.method)
    low, high = mttf.interval
    if not math.isinf(high):
        method = Message("estimate; it is between {low:,.6g} and {high:,.6g} h", low=low, high=high)
        return short_time(mttf.value, 6), method
    if low > 0:
        method = Message("estimate; it is over {time}", time=short_time(low, 3))
        return short_time(mttf.value, 3), method
    return short_time(mttf.value, 3), method_label("estimate")


def safety_cards(timeline: Timeline) -> list[Card]:
    """Return the measures of IEC 61508, each with its safety integrity level (SIL)."""
    safety = timeline.safety
    pfd_band = _sil_band(safety.pfd_sil, Message("low demand"))
    cards = [Card(Message("PFDavg"), probability(safety.pfd_avg), pfd_band)]
    if safety.pfh is not None:
        pfh_band = _sil_band(safety.pfh_sil, Message("high demand"))
        cards.append(Card(Message("PFH"), frequency_text(safety.pfh, "hours-1"), pfh_band))
    return cards


def _sil_band(sil: int | None, mode: Text) -> Text:
    if sil is None:
        return Message(
            "no band: the system starts failed or is often down, so this figure looks too good"
        )
    if sil == 0:
        return Message("{mode}: worse than SIL 1", mode=mode)
    return Message("{mode}: the band of SIL {sil}", mode=mode, sil=sil)
