"""TRANSITIONAL: the old shared sentences."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ftree.analysis.common.snapshot import Snapshot
from ftree.analysis.fault_tree.results import Analysis, Result
from ftree.analysis.fault_tree.uncertainty import Uncertainty
from ftree.domain.dates import date_at
from ftree.domain.model import Model
from ftree.domain.names import counted
from ftree.domain.quantities import HOURS_A_YEAR
from ftree.engines.boolean.cut_sets import Truncation

from ..report.formatting import (
    figure,
    hours,
    near_one,
    outwards,
    percent,
    probability,
    settings,
    short_time,
    span,
)

if TYPE_CHECKING:
    from ftree.analysis.comparison import Comparison, Difference
    from ftree.analysis.phased_mission.results import Figure, Ranking, Timeline

Fact = tuple[str, str]
__all__ = ['DRIVERS', 'SEQUENCES', 'SET_TITLES', 'SIL_CAUTION', 'analysis_facts', 'dated', 'failure_chance', 'fallback_facts', 'frequency', 'interval_text', 'lifetime', 'method_of', 'mission_facts', 'mission_figures', 'moment_facts', 'moved', 'narrowed', 'one_in', 'opening', 'ranking_time', 'reliability_facts', 'safety_figures', 'side_facts', 'spread_facts', 'title_of', 'verdict']

SET_TITLES = {
    "cut set": "Minimal cut sets",
    "path set": "Minimal path sets",
    "prime implicant": "Prime implicants",
}
DRIVERS = (
    "The share is the square of the value's rank correlation with the result: about how much of "
    "the spread it explains."
)
SEQUENCES = (
    "A sequence's probability is conditional on its initiating event, with its success branches "
    "treated exactly. Its cut sets name only what must fail."
)
SIL_CAUTION = (
    "A SIL here is only the band of IEC 61508 that the number falls in. A claim of that level also "
    "needs the standard's architectural and systematic requirements."
)


def opening(model: Model, when: Iterable[Fact]) -> list[Fact]:
    """What every report opens with."""
    name, files = model.label or model.name, ", ".join(model.files)
    facts = [("Model", f"{name} ({files})" if name and files else name or files), *when]
    facts += [
        ("Data", ", ".join(model.data_files)),
        ("What if", settings(model)),
        *(("Note", note) for note in model.notes),
    ]
    return [(term, fact) for term, fact in facts if fact]


def dated(time: float, model: Model) -> str:
    day = date_at(time, model.start)
    return f"{hours(time)}, on {day.date()}" if day else hours(time)


def moment_facts(moment: Snapshot) -> list[Fact]:
    if moment.stage is None and not moment.tree.changes:
        return [("Mission time", hours(moment.time))]
    stage = f', in stage "{moment.stage}"' if moment.stage else ""
    facts = [("Mission time", dated(moment.time, moment.tree) + stage)]
    made = ", ".join(moment.changes) or "none"
    return facts + [("Changes so far", made)] * bool(moment.tree.changes)


def analysis_facts(analysis: Analysis) -> list[Fact]:
    model, facts = analysis.model, moment_facts(analysis.moment)
    whole = analysis.moment.stage is None and any(own.name in model.tops for own in analysis)
    if model.has_stage_tops and whole:
        facts.append(
            (
                "Stages",
                "every event counts for all that time; `ftree timeline` counts it only in its "
                "stages",
            )
        )
    return opening(model, facts)


def side_facts(comparison: Comparison) -> list[Fact]:
    """What the two sides share, then what is each one's own."""
    old, new = map(analysis_facts, (comparison.old, comparison.new))
    facts = [fact for fact in old if fact in new]
    for title, own, other in (("Before", old, new), ("After", new, old)):
        facts += [
            (f"{title}, {term.lower()}", text) for term, text in own if (term, text) not in other
        ]
    return facts


def mission_facts(timeline: Timeline) -> list[Fact]:
    mission, model = timeline.mission, timeline.model
    length = hours(mission.duration)
    if mission.cycles is not None:
        cycle = f"{mission.duration / mission.cycles:,.6g} h"
        length += f": {mission.cycles:,.7g} cycle{'s' * (mission.cycles != 1)} of {cycle}"
    length += f", from {model.start.date()}" if model.start else ""
    facts = [("Mission time", length)]
    if timeline.top is not None:
        label = model.label_of(timeline.top)
        facts.append(("Top event", f"{timeline.top}: {label}" if label else timeline.top))
    return facts


def failure_chance(timeline: Timeline) -> tuple[str, str]:
    """The mission's failure probability, and how far it can be trusted."""
    mission = timeline.mission
    shown = probability(mission.failure_probability, 6)
    if mission.failure_probability == 1 and mission.peak_probability < 1:
        shown = "about 1"
    if mission.interval is None:
        return shown, mission.method
    if mission.interval[0] == 1:
        return shown, "a failure at some time is all but certain"
    return shown, f"{mission.method}; it is at least {probability(mission.interval[0], 6)}"


def lifetime(mean: Figure) -> tuple[str, str]:
    if math.isinf(mean.value):
        return "infinite", "the system may never fail"
    if mean.interval is None:
        return short_time(mean.value, 6), mean.method
    if mean.method == "lower bound":
        return f"over {short_time(mean.value)}", "lower bound"
    low, high = mean.interval
    if math.isinf(high):
        return short_time(mean.value, 3), "estimate" + f"; it is over {short_time(low, 3)}" * (
            low > 0
        )
    return short_time(mean.value, 6), f"estimate; it is between {low:,.6g} and {high:,.6g} h"


def mission_figures(timeline: Timeline) -> list[tuple[str, str, str]]:
    """The name, value and meaning of each headline figure, the most telling first."""
    mission = timeline.mission
    down = f"down {figure(mission.average_probability * HOURS_A_YEAR, 3)} h a year"
    rows = [
        ("Mission failure probability", *failure_chance(timeline)),
        (
            "Average of Q",
            probability(mission.average_probability),
            down if timeline.repaired else "",
        ),
        ("Peak of Q", probability(mission.peak_probability), f"at {short_time(mission.peak_time)}"),
    ]
    if timeline.repaired:
        rows.append(rows.pop(0))
    if mission.mean_time_to_failure:
        rows.append(("Mean time to failure", *lifetime(mission.mean_time_to_failure)))
    if mission.expected_failures is not None and mission.failure_frequency is not None:
        counts = "the times that the top event in force begins to hold"
        yearly = f"{figure(mission.failure_frequency * HOURS_A_YEAR)} a year"
        rows.append(("Expected failures", figure(mission.expected_failures, 5), counts))
        rows.append(("Failure frequency", f"{figure(mission.failure_frequency)}\xa0/h", yearly))
    return rows


def safety_figures(timeline: Timeline) -> list[tuple[str, str, str]]:
    safety = timeline.safety

    def band(sil: int | None, mode: str) -> str:
        if sil is None:
            return "no band: the system starts failed or is often down, so this would flatter it"
        return f"{mode}: the band of SIL {sil}" if sil else f"{mode}: worse than SIL 1"

    rows = [("PFDavg", probability(safety.pfd_avg), band(safety.pfd_sil, "low demand"))]
    if safety.pfh is not None:
        rows.append(("PFH", f"{figure(safety.pfh)}\xa0/h", band(safety.pfh_sil, "high demand")))
    return rows


def ranking_time(ranking: Ranking) -> str:
    changes = (
        ranking.changes[0] if len(ranking.changes) == 1 else counted(len(ranking.changes), "change")
    )
    return short_time(ranking.time) + (f", {ranking.side} {changes}" if ranking.side else "")


def verdict(result: Difference) -> str:
    if result.before is None or result.after is None:
        return "unknown, since some basic events have no probability"
    often = result.frequency
    if often and often.gain and not math.isclose(often.gain, result.gain or 0, rel_tol=1e-12):
        likely = "just" if result.gain == 1 else f"{figure(result.gain)} times"
        return (
            f"{figure(often.gain)} times as frequent, and {likely} as likely once its initiating "
            "event occurs"
        )
    if math.isclose(result.before, result.after, rel_tol=1e-12):
        return "no change"
    if not result.before or not result.after:
        return f"it has become {'possible' if result.after else 'impossible'}"
    ratio = result.after / result.before
    if ratio < 1:
        return f"{figure(1 / ratio)} times less likely: down by {percent(1 - ratio)}"
    return f"{figure(ratio)} times more likely" + f": up by {percent(ratio - 1)}" * (ratio < 2)


def moved(before: object, after: object) -> str:
    if before == after:
        return "-" if before is None else str(before)
    return " -> ".join("none" if value is None else str(value) for value in (before, after))


def narrowed(narrowing: Truncation, result: Result) -> str:
    limits = []
    if found := result.fallback:
        narrowing = Truncation(
            min(filter(None, (narrowing.max_order, found.max_order)), default=None),
            max(filter(None, (narrowing.cutoff, found.cutoff)), default=None),
        )
    if narrowing.max_order is not None:
        limits.append(f"of at most {counted(narrowing.max_order, 'event')}")
    if narrowing.cutoff is not None:
        limits.append(f"of probability {narrowing.cutoff:g} or more")
    return f" (only those {' and '.join(limits)})" if limits else ""


def one_in(chance: float) -> str:
    """A probability as odds, where that is easier to picture."""
    if not 1e-12 < chance < 0.5:
        return ""
    return f", or about 1 in {float(f'{1 / chance:.2g}'):,.13g}"


def title_of(result: Result) -> str:
    return (
        f"Sequence {result.target.key}" if result.kind == "sequence" else f"Top event {result.name}"
    )


def frequency(value: float | None, unit: str | None) -> str:
    per = {"hours-1": "\xa0/h", "years-1": "\xa0/y", "fit": "\xa0FIT"}.get(unit or "", "")
    return figure(value) + per * (value is not None)


def spread_facts(spread: Uncertainty) -> list[Fact]:
    how = "a Latin hypercube" if spread.method == "latin-hypercube" else "Monte Carlo"
    low, median, high = (probability(spread.quantiles[level]) for level in (5, 50, 95))
    return [
        ("Samples", f"{spread.samples:,} by {how}, seed {spread.seed}; these are estimates"),
        ("Mean", f"{probability(spread.mean)} (standard error {figure(spread.standard_error, 2)})"),
        ("Median", median),
        ("5% to 95%", f"{low} to {high}"),
        ("Standard deviation", figure(spread.standard_deviation)),
        ("Error factor", figure(spread.error_factor, 3)),
    ]


def interval_text(interval: tuple[float, float] | None) -> str:
    return f"; 99% interval {span(interval)}" if interval else ""


def fallback_facts(result: Result) -> list[Fact]:
    if (fallback := result.fallback) is None:
        return []
    facts = [("Not exact", f"The whole solution does not fit {fallback.cause}.")]
    if fallback.lower_bound is not None:
        bound = outwards(fallback.lower_bound, 6, False)
        facts.append(("Lower bound", f"{bound}, proven: the union of {fallback.reach}."))
    if fallback.trials:
        facts.append(("The rest", f"Estimated from {fallback.trials:,} random trials."))
    if result.cut_sets is not None:
        approximate = (
            f"Only {fallback.reach} are found. Shares and importance are approximate: they are "
            "of those sets alone, and an event in none of them has no figures."
        )
        facts.append(("Cut sets", approximate))
    return facts


def reliability_facts(result: Result) -> list[tuple[str, str, str]]:
    """The name, value and meaning of the figures that a system file adds."""
    if result.reliability is None:
        return []
    meaning = "no failure in the mission" + ", with repair" * result.repaired
    if working := result.time_redundancy:
        meaning = f"by time redundancy; strictly {near_one(working.strict)}"
    return [("Reliability", near_one(result.reliability), meaning)]


def method_of(result: Result) -> str:
    down = "; of being down at the end, if nothing is stopped" * (
        result.repaired and not result.time_redundancy
    )
    return result.method + interval_text(result.interval) + down
