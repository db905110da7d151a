"""What a report closes with: the method, its assumptions, and how to repeat the run."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import ftree
from ftree.analysis.comparison import Comparison
from ftree.analysis.fault_tree.results import Analysis
from ftree.analysis.phased_mission.results import Timeline
from ftree.domain.model import Model
from ftree.engines.boolean.cut_sets import MinimalSets

from ..results import TOPICS, topic_of
from ..results.shared import SEQUENCES, Fact, analysis_facts, mission_facts, opening, side_facts
from .formatting import whole

EXACT = (
    "Probability",
    "Exact, from a binary decision diagram of the whole tree, so that repeated events and negation "
    "are handled in full. Any approximation is named as one.",
)
INDEPENDENCE = (
    "Assumptions",
    "Basic events are independent, and each follows the law that the model gives it. The result "
    "is only as good as those data and the tree's logic. A year is 8,760 hours.",
)
_FALLBACK = (
    "Estimate",
    "Where the whole diagram does not fit the memory or the time, the cut sets above a cut-off are "
    "built directly. The probability of their union is exact, and random trials measure the rest. "
    "The importance is that within those sets alone.",
)
_CUT_SETS = (
    "Minimal cut set",
    "A smallest set of events whose occurrence, with every other event absent, causes the top "
    "event. Its share is its probability over the sum for all the cut sets.",
)
_MEASURES = [
    (
        "Fussell-Vesely",
        "The summed share of the cut sets that hold the event. It sets the ranking.",
    ),
    (
        "RAW and RRW",
        "How many times the top probability grows if the event is certain, and falls if it is "
        "impossible.",
    ),
    ("Birnbaum", "The top probability with the event certain, less that with it impossible."),
    ("Criticality", "The share of the top probability that a perfect part would remove."),
]
_LEVEL = ("Level", "The number of stages in whose minimal cut sets the event appears.")
_COMMON_CAUSES = (
    "Common causes",
    "Each member of a group fails by itself, as [A], or with others, as [A+B]. Those are the "
    "basic events.",
)
SYSTEMS = (
    "Blocks",
    "Elements that wait as spares or share a crew form one basic event, solved exactly by a Markov "
    "chain or a convolution. Switch-over is perfect unless the model says otherwise.",
)
TIME_REDUNDANCY = (
    "Time redundancy",
    "The reliability of the single repaired elements in series is P0 + (1 - P0) Pr, a design "
    "formula that forgives every outage after a first short one. It is not exact.",
)
_SAMPLING = (
    "Uncertainty",
    "Each uncertain value is drawn once a trial, so events that share a parameter move together. "
    "The exact probability is computed for every trial.",
)
_HISTORY = [
    (
        "Stages and changes",
        "Events keep their history from stage to stage. A part that is not repaired gathers hazard "
        "under each stage's law and stays failed; a repaired one carries its state on. A renewed "
        "or added part starts at age 0. Each repair starts at once: crews are never short.",
    )
]
_MISSION = [
    ("Q", "The probability that the top event in force holds at a given time. It is exact."),
    (
        "Mission",
        "It fails if any stage's top event holds at that stage's end, or just before a change. "
        "Without repair its probability is exact. With repair a failure at any time counts, and "
        "the probability is bounded.",
    ),
]


class Record(NamedTuple):
    facts: list[Fact]
    warnings: Sequence[str]
    method: list[Fact]
    run: list[Fact]
    listings: Mapping[str, MinimalSets]

    def unlisted(self, listed: int | None) -> Iterator[str]:
        for name, sets in self.listings.items():
            if listed is not None and sets.count > listed:
                yield (
                    f"Of the {whole(sets.count)} {name}, the first {listed:,} are listed (--list)."
                )


def record_of(result: object) -> Record:
    if type(result).__name__ in TOPICS:
        return topic_of(result).record(result)
    if isinstance(result, Timeline):
        facts = opening(result.model, mission_facts(result))
        method = [*_MISSION, *_HISTORY, INDEPENDENCE, _MEASURES[0], *_classes(result)]
        return Record(
            facts,
            result.warnings,
            method,
            run_facts("timeline", [result.model], result.options),
            {},
        )
    if isinstance(result, Comparison):
        listings = {
            f"cut sets {verb} for {own.name}": sets
            for own in result.results
            for verb, sets in (("removed", own.removed), ("added", own.added))
        }
        models = [result.old.model, result.new.model]
        method = [
            EXACT,
            INDEPENDENCE,
            *_HISTORY * result.new.model.evolves,
            _CUT_SETS,
            _MEASURES[0],
        ]
        run = run_facts("compare", models, result.options)
        return Record(
            side_facts(result), result.warnings, method + _classes(result.new), run, listings
        )
    assert isinstance(result, Analysis)
    listings = {
        f"{sets.kind}s of {own.target.key}": sets for own in result for sets in own.listings()
    }
    method = [EXACT, INDEPENDENCE, *_HISTORY * result.model.evolves]
    if estimates := [own for own in result if own.fallback]:
        method[:1] = [*[EXACT] * (len(estimates) < len(result.results)), _FALLBACK]
    method += [_CUT_SETS, *_MEASURES, *_classes(result)] * bool(listings)
    method += [("Sequences", SEQUENCES)] * bool(result.moment.sequences)
    method += [SYSTEMS] * bool(result.model.system)
    method += [TIME_REDUNDANCY] * any(own.time_redundancy for own in result)
    method += [_COMMON_CAUSES] * bool(result.model.common_causes)
    method += [_SAMPLING] * any(own.uncertainty for own in result)
    facts = analysis_facts(result)
    return Record(
        facts,
        result.warnings,
        method,
        run_facts("analyze", [result.model], result.options),
        listings,
    )


def _classes(result: Analysis | Timeline) -> list[Fact]:
    limits = result.thresholds
    rule = (
        f"High if Fussell-Vesely is at least {100 * limits.fussell_vesely:g}% and RAW at least "
        f"{limits.raw:g}, medium if one of them holds, else low."
    )
    return [("Significance", rule), *[_LEVEL] * bool(result.model.stages)]


def run_facts(command: str, models: Sequence[Model], options: Mapping[str, object]) -> list[Fact]:
    files = [file for own in dict.fromkeys(model.files for model in models) for file in own]
    settings = [f"{name}={value}" for name, value in models[-1].settings.items()]
    sums = {file: digest for model in models for file, digest in model.checksums.items()}
    given = {"data": list(models[-1].data_files), **options, "set": settings}
    return call_facts(command, files, given, sums, all(model.checksums for model in models))


def call_facts(
    command: str,
    files: Sequence[str],
    options: Mapping[str, object],
    sums: Mapping[str, str],
    from_files: bool = True,
) -> list[Fact]:
    flags = []
    for name, value in options.items():
        for own in value if isinstance(value, list | tuple) else [value]:
            flags += ["--" + name.replace("_", "-"), *[_quoted(str(own))] * (own is not True)]
    run = [("Program", f"ftree {ftree.__version__}"), ("Options", " ".join(flags) or "none")]
    if from_files:
        run[1] = ("To repeat", " ".join(["ftree", command, *map(_quoted, files), *flags]))
    else:
        run.append(("Input", "The model was built or altered in Python."))
    return run + [(f"SHA-256 of {file}", digest) for file, digest in sums.items()]


def _quoted(word: str) -> str:
    return word if re.fullmatch(r"[\w.,:/=+-]+", word) else '"' + word.replace('"', '\\"') + '"'
