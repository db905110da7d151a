"""Random plants with stages and changes, and a slow reference solution that enumerates them.

The reference shares no code with ftree. A plant has the basic events a, b, c and d, a gate g that
stages and changes may rewrite, and a top gate for each stage. A law is a tuple of its name and its
arguments. Settings map the name of the gate to a formula, or the name of an event to a law.
"""

import itertools
import math
import random
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .trees import EVERY, MONOTONE, formula_xml, holds, names_in, random_formula
from .xml import TIME, alignment, document, event, gate, phase, rule, setting, tag

CYCLE_HOURS = 100
EVENTS = "abcd"


class PlantStage(NamedTuple):
    hours: int
    top: str
    settings: dict


class PlantChange(NamedTuple):
    at: int
    every: int | None
    settings: dict
    renewed: list

    def is_due(self, hour):
        if self.every and hour > self.at:
            return (hour - self.at) % self.every == 0
        return hour == self.at


@dataclass
class Segment:
    """Hours in which nothing changes. `birth_times` has each event that is installed."""

    start: int
    end: int
    stage: int
    definitions: dict
    birth_times: dict


class SegmentOutcome(NamedTuple):
    """Whether the top event is true at the two ends of a segment, in each combination."""

    stage: int
    at_start: np.ndarray
    at_end: np.ndarray


def law_xml(law):
    name, *arguments = law
    return f'<float value="{arguments[0]}"/>' if name == "fixed" else tag(name, *arguments, TIME)


def cumulative_hazard(law, age):
    name, *arguments = law
    if name == "Weibull":
        scale, shape, shift = arguments
        return (max(age - shift, 0) / scale) ** shape
    return 0 if name == "fixed" else arguments[0] * age


def random_law_without_repair(rng):
    if rng.random() < 0.2:
        return "fixed", rng.choice([0.0, 0.05, 0.3])
    if rng.random() < 0.4:
        return "Weibull", rng.uniform(200, 900), rng.choice([0.6, 1.5, 3]), rng.choice([0, 35])
    return "exponential", rng.uniform(2e-4, 4e-3)


def instructions_xml(settings):
    return [
        setting("gate", name, formula_xml(value))
        if name == "g"
        else setting("basic-event", name, law_xml(value))
        for name, value in settings.items()
    ]


@dataclass
class Plant:
    definitions: dict
    stages: list[PlantStage]
    changes: list[PlantChange]
    cycles: int

    @classmethod
    def random(cls, seed, negation=False, random_law=random_law_without_repair):
        rng = random.Random(seed)
        connectives = EVERY if negation else MONOTONE

        def formula_over(names):
            return random_formula(rng, list(names), connectives)

        def random_settings(events):
            settings = {}
            if rng.random() < 0.4:
                settings["g"] = formula_over(events)
            if rng.random() < 0.4:
                name = rng.choice("abc")
                settings[name] = random_law(rng)
            return settings

        lengths = rng.choice([[100], [30, 70], [10, 70, 20]])
        tops = [f"t{number}" for number in range(len(lengths))]
        definitions = {name: random_law(rng) for name in EVENTS}
        definitions["g"] = formula_over("abc")
        definitions |= {top: formula_over("abcg") for top in tops}
        # Every plant uses the gate that its stages and changes rewrite.
        definitions["t0"] = (rng.choice(["and", "or"]), 0, 0, [definitions["t0"], "g"])
        stages = [
            PlantStage(hours, top, random_settings("abc"))
            for hours, top in zip(lengths, tops, strict=True)
        ]
        changes = [
            PlantChange(
                at=at,
                every=rng.choice([None, None, 120]),
                settings=random_settings(EVENTS),
                renewed=rng.sample("abc", rng.randint(1, 2)),
            )
            for at in rng.sample([0, 30, 55, 100, 145], rng.randint(0, 2))
        ]
        return cls(definitions, stages, changes, rng.randint(1, 3))

    def xml(self):
        """Return the plant as an Open-PSA document."""
        phases = [
            phase(f"s{number}", hours / CYCLE_HOURS, top, *instructions_xml(settings))
            for number, (hours, top, settings) in enumerate(self.stages)
        ]
        rules = []
        for number, change in enumerate(self.changes):
            attributes = {"at": change.at, "renew": " ".join(change.renewed)}
            if change.every:
                attributes["every"] = change.every
            rules.append(rule(f"c{number}", *instructions_xml(change.settings), **attributes))
        definitions = [
            event(name, law_xml(value)) if name in EVENTS else gate(name, formula_xml(value))
            for name, value in self.definitions.items()
        ]
        cycle = alignment(*phases, duration=CYCLE_HOURS, cycles=self.cycles)
        return document(cycle, *rules, *definitions)

    def segments(self):
        """Walk through the mission hour by hour, and return its segments."""
        definitions, birth_times, segments = dict(self.definitions), {}, []

        def install_new_events(hour):
            for stage in self.stages:
                names = set(names_in(definitions[stage.top]))
                if "g" in names:
                    names |= names_in((definitions | stage.settings)["g"])
                for name in names - {"g"}:
                    birth_times.setdefault(name, hour)

        install_new_events(0)
        stage_of_hour = [
            number for number, stage in enumerate(self.stages) for _ in range(stage.hours)
        ]
        for hour in range(CYCLE_HOURS * self.cycles):
            due_changes = [change for change in self.changes if change.is_due(hour)]
            for change in due_changes:
                definitions = definitions | change.settings
                birth_times |= {name: hour for name in change.renewed if name in birth_times}
                install_new_events(hour)
            stage = stage_of_hour[hour % CYCLE_HOURS]
            if due_changes or hour % CYCLE_HOURS == 0 or stage != segments[-1].stage:
                in_force = definitions | self.stages[stage].settings
                segments.append(Segment(hour, hour, stage, in_force, dict(birth_times)))
            segments[-1].end = hour + 1
        return segments

    def truth_table(self, segment):
        """Return the top event of a segment, indexed by the states of a, b, c and d."""
        table = np.zeros((2,) * len(EVENTS), bool)
        for state in itertools.product((0, 1), repeat=len(EVENTS)):
            values = dict(zip(EVENTS, map(bool, state), strict=True))
            values["g"] = holds(segment.definitions["g"], values)
            table[state] = holds(segment.definitions[self.stages[segment.stage].top], values)
        return table

    def enumerate(self):
        """Return the probability of each combination of failure times, and each segment's outcome.

        Each life has two exponential thresholds: one for its wear, and one for a fixed
        probability. Each is an axis of the arrays, cut at every hazard that is compared with it.
        """
        segments = self.segments()
        hazards = hazards_against_thresholds(segments)
        probabilities, thresholds = np.ones(()), {}
        for axis, (key, by_segment) in enumerate(hazards.items()):
            cuts = np.array([*sorted({0, *itertools.chain(*by_segment.values())}), math.inf])
            probabilities = np.multiply.outer(probabilities, -np.diff(np.exp(-cuts)))
            thresholds[key] = cuts[1:].reshape(-1, *[1] * (len(hazards) - axis - 1))

        def is_failed(name, number, side):
            if name not in segments[number].birth_times:
                return False
            life = name, segments[number].birth_times[name]
            by_wear, on_demand = (
                thresholds[life, kind] <= hazards[life, kind][number][side]
                for kind in ("wear", "fixed")
            )
            return by_wear | on_demand

        outcomes = []
        for number, segment in enumerate(segments):
            table = self.truth_table(segment)
            at_start, at_end = (
                table[tuple(np.int8(is_failed(name, number, side)) for name in EVENTS)]
                for side in (0, 1)
            )
            outcomes.append(SegmentOutcome(segment.stage, at_start, at_end))
        return probabilities, outcomes


def hazards_against_thresholds(segments):
    """Return, for each life and kind of threshold, the hazards at both ends of each segment."""
    hazards, wear_so_far = {}, {}
    for number, segment in enumerate(segments):
        for life in segment.birth_times.items():
            name, birth = life
            law, before = segment.definitions[name], wear_so_far.get(life, 0)
            at_end = cumulative_hazard(law, segment.end - birth)
            wear_so_far[life] = before + at_end - cumulative_hazard(law, segment.start - birth)
            fixed = -math.log1p(-law[1]) if law[0] == "fixed" else 0
            hazards.setdefault((life, "wear"), {})[number] = before, wear_so_far[life]
            hazards.setdefault((life, "fixed"), {})[number] = fixed, fixed
    return hazards
