"""The warnings that tell how far the fit of a group can be trusted."""

from collections.abc import Iterator, Sequence

from ftree.messages import (
    ElementName,
    Joined,
    Message,
    Option,
    PluralMessage,
    Problem,
    Text,
    sentences,
    warning,
)

from .estimates import Lives
from .results import GroupFit

# With fewer failures, only a constant rate is fitted.
FEWEST_FOR_A_SHAPE = 10
# The levels of significance for a trend, and for first lives that differ from later ones.
_TREND_LEVEL = 0.05
_FIRST_LIVES_LEVEL = 0.01
# A mean life is an extrapolation if it is more than this many times the longest time observed.
_EXTRAPOLATION_FACTOR = 2


def no_estimate_warning(group: str, laws: Sequence[str]) -> Problem:
    """Return the warning that the likelihood of these laws has no clear peak."""
    description = Message(
        'The data of "{group}" give no clear estimate for these laws: {laws}.',
        group=group,
        laws=Joined(laws),
    )
    return _warning(group, description, "no-clear-estimate")


def group_warnings(group: GroupFit, lives: Lives, pooled: bool, aged: bool) -> Iterator[Problem]:
    """Yield the warnings about the amount of data, about a trend, and about the repair times.

    `pooled` says that only the total time of all units is known, and `aged` that the units were not
    new at the start.
    """
    if problem := _scarce_data_warning(group, lives, pooled, aged):
        yield problem
    if problem := _trend_warning(group, aged):
        yield problem
    if 0 < group.repairs < group.failures:
        description = PluralMessage(
            '"{group}" has a repair time for only {repairs:,} of its {count:,} failure.',
            '"{group}" has a repair time for only {repairs:,} of its {count:,} failures.',
            group.failures,
            group=group.name,
            repairs=group.repairs,
        )
        yield _warning(group.name, description, "missing-repair-times")


def _warning(group: str, description: Text, code: str) -> Problem:
    return warning(description, code=code, element=ElementName("element", group))


def _scarce_data_warning(group: GroupFit, lives: Lives, pooled: bool, aged: bool) -> Problem | None:
    name = group.name
    if not group.failures:
        description = Message(
            '"{group}" has no failure, so it gets only an upper bound on its rate: {rate:.3g} per '
            "hour.",
            group=name,
            rate=group.failure_rate_interval[1],
        )
        return _warning(name, description, "no-failure")
    if pooled:
        description = Message(
            '"{group}" gets only a constant rate, because the journal has no column that says '
            "which unit failed.",
            group=name,
        )
        return _warning(name, description, "unknown-units")
    if len(group.fits) == 1:
        if aged:
            outcome = Message("So it gets only a constant rate.")
        else:
            outcome = Message("So it gets only a constant rate, with a wide interval.")
        return _warning(name, sentences(_too_few_lives(group, aged), outcome), "few-failures")
    longest_time = max(lives.failures.max(), lives.suspensions.max(initial=0))
    if group.mean_life and group.mean_life > _EXTRAPOLATION_FACTOR * longest_time:
        description = Message(
            '"{group}" has a mean life far beyond any time observed, so that figure is an '
            "extrapolation.",
            group=name,
        )
        return _warning(name, description, "extrapolated-mean-life")
    return None


def _too_few_lives(group: GroupFit, aged: bool) -> Text:
    """Return the reason why no law with a shape is fitted."""
    name, count = group.name, group.whole_lives
    if count >= FEWEST_FOR_A_SHAPE:
        return Message('"{group}" has too few distinct times.', group=name)
    if not aged:
        return PluralMessage(
            '"{group}" has only {count} failure.',
            '"{group}" has only {count:,} failures.',
            count,
            group=name,
        )
    if not count:
        return Message('"{group}" has no failure after a known repair.', group=name)
    return PluralMessage(
        '"{group}" has only {count} failure after a known repair.',
        '"{group}" has only {count:,} failures after a known repair.',
        count,
        group=name,
    )


def _trend_warning(group: GroupFit, aged: bool) -> Problem | None:
    trend, name = group.trend, group.name
    if trend is None:
        return None
    # Wear alone also gives a trend in the dates. The test of the lives tells the two apart.
    p_of_lives = trend.p_of_lives or 0
    if trend.p < _TREND_LEVEL and p_of_lives < _TREND_LEVEL:
        if trend.statistic > 0:
            finding = Message(
                '"{group}" fails more and more often (Laplace test, p = {p:.1g}).',
                group=name,
                p=trend.p,
            )
        else:
            finding = Message(
                '"{group}" fails less and less often (Laplace test, p = {p:.1g}).',
                group=name,
                p=trend.p,
            )
        advice = Message(
            "So its times are not one sample. Fit a recent period by itself, with {option}.",
            option=Option("aged", True),
        )
        return _warning(name, sentences(finding, advice), "failure-trend")
    if not aged and len(group.fits) > 1 and p_of_lives < _FIRST_LIVES_LEVEL:
        description = Message(
            '"{group}" has first lives unlike its later ones, so its law is in doubt. If the units '
            "were not new at the start, use {option}.",
            group=name,
            option=Option("aged", True),
        )
        return _warning(name, description, "unlike-first-lives")
    return None
