"""Gives both sides of a comparison their means, wherever one side needs its own."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ftree.analysis.fault_tree.results import Analysis, ConsequenceResult
from ftree.messages import (
    LimitError,
    Message,
    Problem,
    UsageError,
    problems_behind,
    sentences,
    warning,
)

from .differences import Side
from .figures import figure_changes

# `analyze`, with the model and the options of one side already given.
Analyzer = Callable[..., Analysis]


def paired_sides(
    analyses: Sequence[Analysis], analyzers: Sequence[Analyzer], measure: str | None
) -> tuple[list[tuple[Side, Side]], list[Problem]]:
    """Return the two sides of each top event, and the warnings. Both have a mean if one has."""
    before, after = analyses
    pairs = [
        (Side(before, old), Side(after, new))
        for old, new in zip(before.results, after.results, strict=True)
    ]
    needed = [index for index, pair in enumerate(pairs) if _needs_means(*pair, measure)]
    if not needed:
        return pairs, []
    # Where the mean leads, the contributions must be means too, and they need the cut sets.
    only = "probability" if measure == "instant" else None
    try:
        old_means, new_means = (
            analyzer(
                top=[analysis.results[index].target.key for index in needed],
                measure="mean",
                only=only,
            )
            for analysis, analyzer in zip(analyses, analyzers, strict=True)
        )
    except (LimitError, UsageError) as error:
        return pairs, [_no_means_warning(error)]
    for index in needed:
        old, new = pairs[index]
        pairs[index] = _with_mean(old, old_means, measure), _with_mean(new, new_means, measure)
    return pairs, _new_warnings([old_means, new_means], analyses)


def _needs_means(old: Side, new: Side, measure: str | None) -> bool:
    results = old.result, new.result
    if measure == "mean" or any(result.probability is None for result in results):
        return False
    if not figure_changes(old.figures, new.figures, measure):
        # The mean is the one measure that any two sides can have.
        return True
    known = sum(result.mean_probability is not None for result in results)
    return known == 1 or (known == 2 and measure is None)


def _with_mean(side: Side, means: Analysis, measure: str | None) -> Side:
    averaged = means[side.result.target.key]
    result = replace(
        side.result,
        mean_probability=averaged.mean_probability,
        mean_frequency=averaged.mean_frequency,
        mean_leads=measure is None and averaged.mean_leads,
    )
    return Side(side.analysis, result, averaged if measure is None else None)


def _new_warnings(means: Sequence[Analysis], analyses: Sequence[Analysis]) -> list[Problem]:
    """Return the warnings that only the calculation of the means has given."""
    known = {
        problem.code for analysis in analyses for problem in problems_behind(analysis.warnings)
    }
    problems = (problem for analysis in means for problem in problems_behind(analysis.warnings))
    return [problem for problem in problems if problem.code not in known]


def consequence_analyses(
    analyzers: Sequence[Analyzer], measure: str | None
) -> tuple[list[Analysis], list[Problem]]:
    """Return each side with all its consequences, and the warnings. Both have means if one has."""
    analyses = [analyzer(only="probability", measure=measure) for analyzer in analyzers]
    before, after = (
        {consequence.name: consequence for consequence in analysis.consequences}
        for analysis in analyses
    )
    uneven = {
        name
        for name in before.keys() & after.keys()
        if (before[name].mean_frequency is None) != (after[name].mean_frequency is None)
    }
    if not uneven or measure == "mean":
        return analyses, []
    try:
        means = [analyzer(only="probability", measure="mean") for analyzer in analyzers]
    except (LimitError, UsageError) as error:
        return analyses, [_no_means_warning(error)]

    def completed(analysis: Analysis, averaged: Analysis) -> tuple[ConsequenceResult, ...]:
        pairs = zip(analysis.consequences, averaged.consequences, strict=True)
        return tuple(mean if mean.name in uneven else plain for plain, mean in pairs)

    return [
        replace(analysis, consequences=completed(analysis, averaged))
        for analysis, averaged in zip(analyses, means, strict=True)
    ], []


def _no_means_warning(error: LimitError | UsageError) -> Problem:
    message = sentences(Message("The means cannot be compared in full."), error.description)
    return warning(message, code="means-not-compared")
