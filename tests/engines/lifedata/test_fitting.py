"""Checks the fits against known laws, closed forms and independent libraries."""

import math
import warnings

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import ftree
from ftree.domain.laws.table import law_named
from ftree.engines.lifedata import estimates
from ftree.engines.lifedata.estimates import Lives
from ftree.readers.examples import example_bytes
from support import journals
from support.outside import assert_valid_open_psa
from support.reports import exported_bytes

# For each law: the same law in scipy, and the parameters that a fit should find.
TRUE_LAWS = {
    "exponential": (stats.expon(scale=1000), [1e-3]),
    "weibull": (stats.weibull_min(1.4, scale=1000), [1.4, 1000]),
    "lognormal": (stats.lognorm(0.8, scale=1000), [math.log(1000), 0.8]),
    "normal": (stats.norm(1000, 150), [1000, 150]),
    "gamma": (stats.gamma(3, scale=300), [3, 300]),
    "rayleigh": (stats.rayleigh(scale=800), [800]),
}


def censored_sample(law, size, seed):
    """Return the failures and the suspensions of a sample. About a third are suspended."""
    rng, source = np.random.default_rng(seed), TRUE_LAWS[law][0]
    lives, ends = source.rvs(size, rng), source.ppf(rng.uniform(0.35, 1, size))
    return lives[lives <= ends], ends[lives > ends]


@pytest.fixture
def fitted(save):
    """Return a function that fits a journal with these lives of the element "door"."""

    def fit(failures, suspensions=(), **options):
        rows = [f"door,{time:.17e},1" for time in failures]
        rows += [f"door,{time:.17e},0" for time in suspensions]
        return ftree.fit(save("\n".join(["element,time (h),failed", *rows]), "j.csv"), **options)

    return fit


@pytest.mark.parametrize("law", TRUE_LAWS)
def test_known_parameters_are_recovered(fitted, law):
    group = fitted(*censored_sample(law, 4000, 1))["door"]
    true_fit = next(fit for fit in group.fits if fit.law == law)
    assert list(true_fit.parameters.values()) == approx(TRUE_LAWS[law][1], rel=0.06)
    assert len(group.fits) == 7
    assert true_fit.aicc - group.fits[0].aicc < 4
    assert true_fit.bernstein < 2.5
    assert max(fit.bernstein or 0 for fit in group.fits) > 10
    assert group.gamma_life == approx(TRUE_LAWS[law][0].ppf(0.1), rel=0.08)
    assert group.gamma_life_empirical == approx(TRUE_LAWS[law][0].ppf(0.1), rel=0.12)


@pytest.mark.parametrize("law", TRUE_LAWS)
def test_intervals_cover_at_about_their_rate(law):
    hits = []
    for seed in range(250):
        failures, suspensions = censored_sample(law, 40, seed)
        lives = Lives(failures, np.sort(suspensions), np.ones(len(suspensions)))
        if law == "exponential":
            intervals = [estimates.rate_interval(len(failures), lives.total(), 0.9, True)]
        elif law == "rayleigh":
            intervals = estimates.by_squared_lives(law_named(law), lives, 0.9).intervals
        else:
            intervals = estimates.by_likelihood(law_named(law), lives, 0.9).intervals
        hits.append(
            [
                low <= true <= high
                for (low, high), true in zip(intervals, TRUE_LAWS[law][1], strict=True)
            ]
        )
    assert np.mean(hits, axis=0) == approx([0.9] * len(hits[0]), abs=0.055)


def test_the_estimates_agree_with_an_independent_library(fitted):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fitters = pytest.importorskip("reliability.Fitters")
        failures, suspensions = censored_sample("weibull", 150, 3)
        ours = {fit.law: fit for fit in fitted(failures, suspensions)["door"].fits}
        for law, name, keys in (
            ("exponential", "Exponential_1P", ["Lambda"]),
            ("weibull", "Weibull_2P", ["beta", "alpha"]),
            ("lognormal", "Lognormal_2P", ["mu", "sigma"]),
            ("normal", "Normal_2P", ["mu", "sigma"]),
            ("gamma", "Gamma_2P", ["beta", "alpha"]),
        ):
            quiet = {"show_probability_plot": False, "print_results": False}
            theirs = getattr(fitters, f"Fit_{name}")(failures, suspensions, **quiet)
            assert list(ours[law].parameters.values()) == approx(
                [getattr(theirs, key) for key in keys], rel=2e-3
            )
            assert (ours[law].log_likelihood, ours[law].aicc) == approx(
                (theirs.loglik, theirs.AICc), abs=1e-3
            )


def test_the_curve_the_table_and_the_indicators(fitted):
    failures, suspensions = (times.round() + 1 for times in censored_sample("exponential", 300, 5))
    group = fitted(failures, suspensions, service_time=500)["door"]
    theirs = stats.ecdf(stats.CensoredData(failures, right=suspensions)).sf
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        band = theirs.confidence_interval(0.9, method="log-log")
    times, _, *ours = np.transpose(group.survival[:-1])
    assert np.array(ours) == approx(
        np.array([curve.evaluate(times) for curve in (theirs, band.low, band.high)])
    )
    count, total = len(failures), failures.sum() + suspensions.sum()
    limits = stats.chi2.ppf([0.95, 0.05], [2 * count + 2, 2 * count])
    assert (group.mtbf, *group.mtbf_interval) == approx([total / count, *(2 * total / limits)])
    first = group.frequencies[0]
    assert first.high - first.low == approx(np.ptp(failures) / (1 + 3.322 * math.log10(count)))
    assert sum(row.failures for row in group.frequencies) == count
    assert group.frequencies[-1].cumulative == 1
    assert group.best == "exponential"
    assert group.efficiency_retention == approx(group.mtbf / 500 * -math.expm1(-500 / group.mtbf))


def test_laplace_charlier_and_bernstein_on_a_complete_sample(fitted):
    lives = stats.gamma(6, scale=100).rvs(500, np.random.default_rng(2))
    group = fitted(lives)["door"]
    fits = {fit.law: fit for fit in group.fits}
    moments = [lives.mean(), lives.std(), stats.skew(lives), stats.kurtosis(lives)]
    assert list(fits["laplace-charlier"].parameters.values()) == approx(moments)
    assert fits["laplace-charlier"].flawed == "its density goes negative"
    edges = [-np.inf, *(row.low for row in group.frequencies[1:]), np.inf]
    expected = 500 * np.diff(stats.norm(*moments[:2]).cdf(edges))
    chi2 = stats.chisquare([row.failures for row in group.frequencies], expected).statistic
    assert fits["normal"].bernstein == approx(chi2 / (len(expected) - 3), rel=1e-4)


@pytest.mark.parametrize("failures", [[], [5], [100, 101, 102, 103, 104], [7] * 30])
def test_few_failures_never_give_a_shape(fitted, failures):
    result = fitted(failures, [1000])
    group = result["door"]
    assert [fit.law for fit in group.fits] == (["exponential"] if failures else [])
    assert ("wide interval" if failures else "upper bound") in result.warnings[0]
    if not failures:
        assert (group.mtbf, group.mtbf_interval) == (None, (approx(1000 / math.log(10)), math.inf))


def test_a_trend_is_distinguished_from_wear(save):
    rng = np.random.default_rng(1)
    days = np.sqrt(rng.random(200)) * 999
    rows = [f"{45000 + day:.4f};{rng.integers(20)}" for day in days]
    file = save("\n".join(["date;unit", *rows]), "j.csv")
    result = ftree.fit(file, start="45000", end="45999", units=20)
    assert result["all"].trend.statistic == approx(
        (days.mean() / 1000 - 0.5) * math.sqrt(2400), rel=1e-4
    )
    assert "fails more and more often" in result.warnings[0]
    example = ftree.fit("example:coke-journal")
    assert example["A3"].trend.p < 1e-3
    assert not any("more and more often" in text for text in example.warnings)


def test_the_data_carry_each_estimate_and_its_uncertainty(fitted, save):
    result = fitted(*censored_sample("weibull", 400, 4))
    weibull = next(fit for fit in result["door"].fits if fit.law == "weibull")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        data = exported_bytes(result, "xml")
    model = ftree.load(save("T = door", "t.txt"), data=save(data, "data.xml"))
    analysis = ftree.analyze(model, mission_time=100, samples=20_000)
    shape, scale = weibull.parameters.values()
    assert analysis.probability == approx(-math.expm1(-((100 / scale) ** shape)))
    # By the delta method, with the correlation of the two estimates.
    slopes = np.array([shape * math.log(100 / scale), -shape])
    deviation = math.sqrt(slopes @ weibull.covariance @ slopes)
    assert math.log(analysis.uncertainty.error_factor) == approx(1.645 * deviation, rel=0.08)
    assert_valid_open_psa(data)


def test_the_example_journal_changes_the_ranking(run):
    assert example_bytes("coke-journal").decode().splitlines() == journals.journal().splitlines()
    before = ftree.analyze(ftree.load("example:coke")).importance
    assert run("fit", "example:coke-journal", "--data-law", "rate", "-o", "data.xml").status == 0
    after = ftree.analyze(ftree.load("example:coke", data="data.xml"), samples=500)
    assert list(before).index("A1") > 40
    assert next(iter(after.importance)) == "A1"
    assert after.importance["A1"].subsystem == before["A1"].subsystem
    assert "synthetic" in after.model.notes[-1]
    assert after.uncertainty.error_factor > 1
    run("fit", "example:coke-journal", "--data-law", "unavailability", "-o", "down.xml")
    steady = ftree.analyze(ftree.load("example:coke", data="down.xml"), mission_time="1y")
    assert 1 - steady.importance["P1"].probability == approx(
        ftree.fit("example:coke-journal")["P1"].availability
    )


def test_a_fit_is_written_in_every_format(run):
    outputs = ["-o", "d.xml", "-o", "f.xlsx", "-o", "f.csv"]
    done = run("fit", "example:coke-journal", "--format", "json", *outputs)
    rows = done.json["rows"]
    assert rows["read"] == rows["used"] + sum(rows["set_aside"].values())
    assert "cannot express the best law" in done.err
    assert run("fit", "example:coke-journal", "--list", 1, "-o", "f.html").status == 0


def test_the_plan_of_observation(run):
    plan = run("plan", "--factor", 114, "--units", 130, "--mtbf", "5y", "--format", "json").json
    assert plan["years"] == approx(4.385, abs=5e-4)
    factor = ftree.plan(mtbf="5y", units=130).factor
    within = [stats.chi2.ppf(0.9, 2 * x + 2) / (2 * x) <= 1.15 for x in (factor - 1, factor)]
    assert within == [False, True]
    assert 64 <= factor <= 107
    assert ftree.plan(mtbf="5y", time="2y", factor=114).units == 285
    assert run("plan", "--mtbf", "5y").status == 2
