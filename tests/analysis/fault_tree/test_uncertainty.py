"""Uncertainty analysis, against scipy's distributions, closed formulas and SCRAM."""

import hashlib
import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.special import ndtri

import ftree
from ftree import BasicEvent, Change, Parameter, Stage, lognormal
from ftree.domain.laws.standard_normal import normal_quantile
from support.outside import public, scram
from support.xml import TIME, document, event, gate, group, parameter, ref, tag, use

SIGMA = math.log(3) / stats.norm.ppf(0.95)
UNIFORM = tag("uniform-deviate", 0, 1)
DEVIATES = [
    (tag("uniform-deviate", 0.1, 0.3), stats.uniform(0.1, 0.2)),
    (tag("normal-deviate", 0.3, 0.02), stats.norm(0.3, 0.02)),
    (
        tag("lognormal-deviate", 1e-3, 3, 0.95),
        stats.lognorm(SIGMA, scale=1e-3 * math.exp(-(SIGMA**2) / 2)),
    ),
    (tag("lognormal-deviate", -7, 0.5), stats.lognorm(0.5, scale=math.exp(-7))),
    (tag("gamma-deviate", 0.7, 0.01), stats.gamma(0.7, scale=0.01)),
    (tag("beta-deviate", 2, 30), stats.beta(2, 30)),
    (
        tag("histogram", 0, tag("bin", 1, 0.1), tag("bin", 7, 0.2), tag("bin", 10, 0.6)),
        stats.rv_discrete(values=([0.1, 0.2, 0.6], [0.1, 0.6, 0.3])),
    ),
]


@pytest.mark.parametrize(("sampling", "error"), [("latin-hypercube", 2e-3), ("monte-carlo", 4e-2)])
@pytest.mark.parametrize(("deviate", "law"), DEVIATES)
def test_each_deviate(load, deviate, law, sampling, error):
    model = load(document(gate("top", ref("a")), event("a", deviate)))
    result = ftree.analyze(model, samples=40_000, sampling=sampling)
    uncertainty = result.uncertainty
    assert (result.probability, uncertainty.mean) == (
        approx(law.mean()),
        approx(law.mean(), rel=error),
    )
    assert uncertainty.standard_deviation == approx(law.std(), rel=0.04)
    for percent in (25, 50, 95):
        assert uncertainty.quantiles[percent] == approx(law.ppf(percent / 100), rel=error)
    half = uncertainty.histogram[:15]
    assert sum(bar.share for bar in half) == approx(law.cdf(half[-1].high), abs=0.01)


def test_events_that_share_a_parameter_move_together():
    def mean(first, second):
        model = ftree.build(BasicEvent("a", first) & BasicEvent("b", second))
        return ftree.analyze(model, samples=50_000).uncertainty.mean

    shared = Parameter("p", lognormal(1e-3, 3))
    assert mean(shared, shared) == approx(1e-6 * math.exp(SIGMA**2), rel=0.01)
    assert mean(shared, lognormal(1e-3, 3)) == approx(1e-6, rel=0.02)


def test_a_common_cause_group_draws_its_probability_once(load):
    pumps = group("g", "beta-factor", "ab", tag("uniform-deviate", 0, 1), {2: 0})
    model = load(document(gate("top", tag("and", ref("a", "b"))), pumps))
    assert ftree.analyze(model, samples=10_000).uncertainty.mean == approx(1 / 3, rel=1e-3)


def test_the_drivers_are_ranked_and_signed():
    wide, narrow = Parameter("wide", lognormal(1e-4, 10)), Parameter("repair", lognormal(0.1, 3))
    idle = BasicEvent("idle", lognormal(1e-12, 2))
    model = ftree.build(BasicEvent("a", ftree.repairable(wide, narrow)) | idle)
    first, second = ftree.analyze(model, samples=20_000).uncertainty.drivers
    assert (first.name, second.name, second.correlation < 0) == ("wide", "repair", True)
    assert first.share == approx(
        math.log(10) ** 2 / (math.log(10) ** 2 + math.log(3) ** 2), abs=0.03
    )


@pytest.mark.parametrize(
    "law",
    [tag("normal-deviate", 0.1, 0.1), tag("exponential", tag("normal-deviate", 1e-5, 1e-5), TIME)],
)
def test_samples_out_of_range_are_clipped_and_counted(load, law):
    result = ftree.analyze(load(document(gate("top", ref("a")), event("a", law))), samples=10_000)
    assert result.uncertainty.clipped == approx(10_000 * stats.norm.cdf(-1), abs=1)
    assert "was clipped" in result.warnings[0]


def test_a_renewed_part_is_sampled_at_its_age_and_a_mixed_one_refused():
    rate = Parameter("rate", lognormal(1e-7, 3))
    part = BasicEvent("a", ftree.exponential(rate))
    model = ftree.build(part, changes=[Change("new", 900, renew=[part])])
    assert ftree.analyze(model, at=1000, samples=10_000).uncertainty.mean == approx(1e-5, rel=1e-3)
    mixed = ftree.build(part, stages=[Stage("x", 0.5), Stage("y", 0.5, set={rate: 1e-3})])
    with pytest.raises(ftree.UsageError, match='cannot be sampled: "a"'):
        ftree.analyze(mixed, samples=10)


def test_the_seed_alone_decides(run, save):
    file = save(document(gate("top", ref("a")), event("a", DEVIATES[0][0])))

    def output(*options):
        done = run("analyze", file, "--samples=1e3", "--format=json", *options)
        return done.json["results"][0]["uncertainty"]

    assert output("--jobs=1") == output("--jobs=2", "--only=probability") != output("--seed=1")
    assert (
        "5% to 95%"
        in run("analyze", file, "--samples=100", "-o", "a.html", "-o", "a.xml", "--format=text").out
    )
    assert "needs a number of samples" in run("analyze", file, "--seed=1").err
    assert (
        "every sample is the same"
        in run("analyze", "example:coke", "--samples=10", "-o", "b.html").err
    )


@pytest.mark.parametrize(
    ("definitions", "key"),
    [
        ([event("a", UNIFORM)], b'a sample of "a"1'),
        ([event("a", use("p")), parameter("p", UNIFORM)], b'parameter "p"1'),
    ],
)
def test_the_random_streams_keep_their_keys(load, definitions, key):
    """Users repeat seeded runs, so no rewording and no language may change these bytes."""
    model = load(document(gate("top", ref("a")), *definitions))
    uncertainty = ftree.analyze(model, samples=50, seed=7, sampling="monte-carlo").uncertainty
    stream = int.from_bytes(hashlib.sha256(key).digest()[:16])
    draws = np.random.default_rng([7, 0, stream]).random(50)
    assert uncertainty.mean == approx(draws.mean(), rel=1e-12)


def test_a_second_deviate_of_one_event_is_numbered(load):
    model = load(document(gate("top", ref("a")), event("a", tag("mul", UNIFORM, UNIFORM))))
    drivers = ftree.analyze(model, samples=1000).uncertainty.drivers
    assert {driver.name for driver in drivers} == {"a", "a #2"}


@pytest.mark.parametrize("name", ["SmallTree", "BSCU"])
def test_scram_agrees(name):
    path = public("scram-examples", f"{name}.xml")
    theirs = scram("--uncertainty", "true", "--num-trials", 100_000, path).find(".//measure")
    ours = ftree.analyze(ftree.load(path), samples=100_000).uncertainty
    assert ours.mean == approx(float(theirs.find("mean").get("value")), abs=6 * ours.standard_error)
    assert ours.standard_deviation == approx(
        float(theirs.find("standard-deviation").get("value")), rel=0.05
    )


def test_the_normal_quantile_is_scipys():
    shares = np.concatenate([np.linspace(0, 1, 100_001)[1:-1], [1e-300, 1e-9, 1 - 2**-53]])
    assert normal_quantile(shares) == pytest.approx(ndtri(shares), abs=1e-10)
