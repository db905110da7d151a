"""Journals that start when the units have long been in service."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import ftree
from support import journals

SHAPE, SCALE = 2.8, 14_000


def weibull_fit(result):
    return next(fit for fit in result["A"].fits if fit.law == "weibull")


@pytest.fixture
def old_units(save):
    """The journal of 600 units that are 20 years old when it starts."""
    return save(journals.journal({"A": (SHAPE, SCALE, 5)}, 600, age=20 * 8760), "old.csv")


def test_the_law_of_old_units_is_recovered(old_units):
    plain, aged = ftree.fit(old_units), ftree.fit(old_units, aged=True)
    assert list(weibull_fit(aged).parameters.values()) == approx([SHAPE, SCALE], rel=0.06)
    assert (aged["A"].mtbf, aged["A"].failures) == (plain["A"].mtbf, plain["A"].failures)
    assert aged.warnings == ()
    constant = next(fit for fit in aged["A"].fits if fit.law == "exponential")
    assert constant.parameters["rate"] == aged["A"].failure_rate
    assert weibull_fit(plain).parameters["shape"] < 2.1
    assert "use aged=True" in plain.warnings[0]


def test_only_lives_after_a_repair_are_fitted(save):
    rng = np.random.default_rng(1)
    first, life = rng.integers(1, 300, 30), rng.integers(100, 600, 30)
    rows = [
        f"{45000 + day};{unit}" for days in (first, first + life) for unit, day in enumerate(days)
    ]
    file = save("\n".join(["date;unit", *rows]), "j.csv")
    group = ftree.fit(file, start="45000", end="45999", units=40, aged=True)["all"]
    lives = stats.CensoredData(24.0 * life, right=24 * (999.5 - first - life))
    shape, _, scale = stats.weibull_min.fit(lives, floc=0)
    fitted = next(fit for fit in group.fits if fit.law == "weibull")
    assert list(fitted.parameters.values()) == approx([shape, scale], rel=1e-3)
    constant = next(fit for fit in group.fits if fit.law == "exponential")
    hours = 24 * (999.5 - first).sum()
    assert constant.log_likelihood == approx(30 * np.log(30 / hours) - 30)
    assert (group.failures, group.whole_lives, group.mtbf) == (60, 30, approx(40 * 24_000 / 60))


def test_first_failures_alone_give_only_a_rate(run, save):
    rows = [f"{45000 + 20 * unit};{unit}" for unit in range(50)]
    file = save("\n".join(["date;unit", *rows]), "j.csv")
    period = "--start", 45000, "--end", 45999, "--units", 50
    done = run("fit", file, *period, "--aged", "--format", "json", "-o", "f.html", "-o", "d.xml")
    (fit,) = done.json["groups"][0]["fits"]
    assert fit["parameters"] == {"rate": approx(1 / 24_000)}
    assert "no failure after a known repair" in done.err


def test_the_report_states_the_assumption(run, old_units):
    assert "Taken as new" in run("fit", old_units).out
    assert "unknown age" in run("fit", old_units, "--aged").out
    assert "aged=True" not in " ".join(ftree.fit("example:coke-journal").warnings)


def test_durations_have_no_age(run, save):
    assert run("fit", save("time\n5\n7\n", "j.csv"), "--aged").status == 2
