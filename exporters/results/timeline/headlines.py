"""The opening sentences and the headline figures of a timeline."""

import math

from ftree.analysis.common.measures import MEASURE_NAMES, Measure, Measured
from ftree.analysis.phased_mission.results import Figure, Mission, Timeline
from ftree.domain.quantities import HOURS_A_YEAR
from ftree.messages import Joined, Message, Text, sentences

from ...report.blocks import Card
from ...report.formatting import Words, figure, outwards, percent, probability, short_time, span
from ..measures import headline, meaning_of, measure_card, period_text
from ..shared import frequency_text, method_label
from .dates import moment_text

# From this probability on, a failure is called nearly certain.
_NEARLY_CERTAIN = 0.99
# A lower bound above this is shown as this, because its further digits tell the reader nothing.
_HIGHEST_SHOWN_BOUND = 0.999999
# Bounds inform if they are within this factor of each other, or if they show that failure is rare.
_WIDEST_FACTOR, _RARE = 10, 0.1
# Two times that differ by less than this fraction are shown as one, with their bounds beside it.
_NARROW = 0.05


def lead_sentence(timeline: Timeline) -> Text:
    """State the answer: the time that a maintained plant is down, and the risk of a failure."""
    failure = _failure_sentence(timeline)
    if failure and not timeline.mean_leads:
        return sentences(failure, _worst_stage_sentence(timeline))
    mission, model = timeline.mission, timeline.model
    average = Message(
        "On average over {period}, the plant is down {average} of the time. The worst moment is at "
        "{time}, when the probability that it is down is {peak}.",
        period=period_text(mission.duration, model),
        average=percent(mission.average_probability),
        time=moment_text(mission.peak_time, model),
        peak=percent(mission.peak_probability),
    )
    return sentences(average, failure)


def _unreliability(mission: Mission) -> Measured:
    return Measured(
        mission.failure_probability,
        Measure.UNRELIABILITY,
        mission.duration,
        mission.method,
        mission.interval,
    )


def _failure_range(mission: Mission) -> tuple[float, float]:
    return mission.interval or (mission.failure_probability, mission.failure_probability)


def _is_nearly_certain(mission: Mission) -> bool:
    """Return whether the useful statement is only that a failure is nearly certain."""
    if mission.interval:
        return mission.interval[0] >= _NEARLY_CERTAIN
    # Failure is certain only if Q reaches 1. Otherwise the 1 comes from rounding.
    return mission.failure_probability > _HIGHEST_SHOWN_BOUND and mission.peak_probability < 1


def _is_informative(mission: Mission) -> bool:
    low, high = _failure_range(mission)
    return high <= max(_WIDEST_FACTOR * low, _RARE)


def _lowest_probability(mission: Mission) -> str:
    return outwards(min(_failure_range(mission)[0], _HIGHEST_SHOWN_BOUND), 6, up=False)


def _failure_sentence(timeline: Timeline) -> Text | None:
    """Give the probability of a failure in the mission, or None if its bounds say nothing."""
    mission, model = timeline.mission, timeline.model
    period = short_time(mission.duration, 6)
    if _is_nearly_certain(mission):
        return Message("At least one failure in {period} is nearly certain.", period=period)
    if not _is_informative(mission):
        return None
    if timeline.counts_only_ends:
        return Message(
            "The probability of a failure at the end of a stage, at a change or at the end of "
            "{period} is {value}.",
            period=period,
            value=probability(mission.failure_probability, 3),
        )
    name: Words = Message("The mission fails")
    if timeline.top is not None:
        name = model.label_of(timeline.top) or timeline.top
    return headline(name, _unreliability(mission), model)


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


def mission_cards(timeline: Timeline) -> list[Card]:
    """Return the figures of the whole mission, the most important first."""
    mission, model = timeline.mission, timeline.model
    period = short_time(mission.duration, 6)
    yearly_hours = figure(mission.average_probability * HOURS_A_YEAR, 3)
    share = meaning_of(Measure.MEAN_UNAVAILABILITY, mission.duration, model)
    downtime = Message("down {hours} h a year", hours=yearly_hours) if timeline.mean_leads else None
    average = Card(
        MEASURE_NAMES[Measure.MEAN_UNAVAILABILITY],
        probability(mission.average_probability),
        Joined([share, downtime], "; "),
    )
    peak = Card(
        Message("Peak unavailability"),
        probability(mission.peak_probability),
        Message("is failed at {time}", time=moment_text(mission.peak_time, model)),
    )
    failure = _failure_card(timeline)
    if timeline.mean_leads or not _is_informative(mission):
        cards = [average, peak, failure]
    else:
        cards = [failure, average, peak]
    if mttf := mission.mean_time_to_failure:
        value, method = _mttf(mttf)
        meaning = Joined([method, Message("from new to the first failure")], "; ")
        cards.append(Card(Message("Mean time to failure"), value, meaning))
    if mission.expected_failures is not None and mission.failure_frequency is not None:
        yearly = figure(mission.failure_frequency * HOURS_A_YEAR)
        cards += [
            Card(
                Message("Expected failures"),
                figure(mission.expected_failures, 5),
                Message("how many times the top event becomes true in {period}", period=period),
            ),
            Card(
                Message("Failure frequency"),
                frequency_text(mission.failure_frequency, "hours-1"),
                Message("{number} a year, on average over {period}", number=yearly, period=period),
            ),
        ]
    return cards


def _failure_card(timeline: Timeline) -> Card:
    mission, model = timeline.mission, timeline.model
    title = MEASURE_NAMES[Measure.UNRELIABILITY]
    meaning = meaning_of(Measure.UNRELIABILITY, mission.duration, model)
    if _is_nearly_certain(mission):
        value = Message("over {bound}", bound=_lowest_probability(mission))
        return Card(title, value, Joined([Message("nearly certain"), meaning], "; "))
    if not _is_informative(mission):
        bounds = Message("the bounds are {bounds}", bounds=span(_failure_range(mission), 2))
        return Card(title, Message("not known"), Joined([bounds, meaning], "; "))
    if timeline.counts_only_ends:
        checks = Message(
            "exact; is failed at the end of a stage, at a change or at the end of {period}",
            period=period_text(mission.duration, model),
        )
        value_at_checks = probability(mission.failure_probability, 6)
        return Card(Message("Mission failure probability"), value_at_checks, checks)
    return measure_card(_unreliability(mission), model)


def _mttf(mttf: Figure) -> tuple[Words, Words]:
    """Return the mean time to failure, and how far it can be trusted."""
    if math.isinf(mttf.value):
        return Message("infinite"), Message("the system may never fail")
    if mttf.interval is None:
        return short_time(mttf.value, 6 if mttf.method == "exact" else 4), method_label(mttf.method)
    low, high = mttf.interval
    if math.isinf(high) and mttf.method == "lower bound":
        return Message("over {time}", time=short_time(low)), method_label(mttf.method)
    if math.isinf(high):
        method = Message("estimate; it is over {time}", time=short_time(low, 3))
        return short_time(mttf.value, 3), method
    if low < HOURS_A_YEAR:
        bounds = Message("{hours} h", hours=span((low, high), 4))
    else:
        bounds = Message("{years} y", years=span((low / HOURS_A_YEAR, high / HOURS_A_YEAR), 4))
    if mttf.method == "lower bound":
        return bounds, method_label("bounds")
    digits = 4 if high - low < _NARROW * low else 2
    rounded = float(f"{mttf.value:.{digits}g}") if mttf.value < HOURS_A_YEAR else mttf.value
    return short_time(rounded), Message("estimate; its bounds are {bounds}", bounds=bounds)


def safety_cards(timeline: Timeline) -> list[Card]:
    """Return the measures of IEC 61508, each with its safety integrity level (SIL)."""
    safety, model = timeline.safety, timeline.model
    over_mission = Message(
        "mean over {period}", period=period_text(timeline.mission.duration, model)
    )
    low_demand = Message("low demand")
    pfd_band = _sil_band(safety.pfd_sil, low_demand)
    cards = []
    if whole := safety.over_test_intervals:
        over_intervals = Message(
            "mean over whole test intervals, from {start} to {end}",
            start=moment_text(whole.start, model),
            end=moment_text(whole.end, model),
        )
        meaning = Joined([_sil_band(whole.pfd_sil, low_demand), over_intervals], "; ")
        cards.append(Card(Message("PFDavg"), probability(whole.pfd_avg), meaning))
        pfd_band = Message("no band: the mission does not cover whole test intervals")
    pfd_title = Message("PFDavg of the mission") if whole else Message("PFDavg")
    cards.append(
        Card(pfd_title, probability(safety.pfd_avg), Joined([pfd_band, over_mission], "; "))
    )
    if safety.pfh is not None:
        pfh_band = pfd_band if whole else _sil_band(safety.pfh_sil, Message("high demand"))
        pfh = frequency_text(safety.pfh, "hours-1")
        cards.append(Card(Message("PFH"), pfh, Joined([pfh_band, over_mission], "; ")))
    return cards


def _sil_band(sil: int | None, mode: Text) -> Text:
    if sil is None:
        return Message(
            "no band: the system starts failed or is often down, so this figure looks too good"
        )
    if sil == 0:
        return Message("{mode}: worse than SIL 1", mode=mode)
    return Message("{mode}: the band of SIL {sil}", mode=mode, sil=sil)
