"""Each distribution against scipy.stats, and the table of laws."""

import math
import random
import subprocess
import sys
from dataclasses import FrozenInstanceError, fields, replace

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from ftree.domain.laws.deviates import QUANTILES
from ftree.domain.laws.table import LAWS, fitted_laws, law_named, system_file_laws

# For each law: its parameters, and the same law in scipy.
REFERENCES = {
    "exponential": ((0.002,), stats.expon(scale=500)),
    "erlang": ((3.0, 0.01), stats.erlang(3, scale=100)),
    "rayleigh": ((800.0,), stats.rayleigh(scale=800)),
    "weibull": ((1.7, 900.0, 50.0), stats.weibull_min(1.7, loc=50, scale=900)),
    "lognormal": ((6.0, 0.8), stats.lognorm(0.8, scale=math.exp(6))),
    "normal": ((1000.0, 150.0), stats.norm(1000, 150)),
    "gamma": ((2.5, 300.0), stats.gamma(2.5, scale=300)),
    "laplace-charlier": ((1000.0, 150.0, 0.0, 0.0), stats.norm(1000, 150)),
    "uniform": ((2.0, 7.0), stats.uniform(2, 5)),
    "beta": ((2.0, 30.0), stats.beta(2, 30)),
}
PROBABILITIES = np.array([1e-6, 0.01, 0.3, 0.5, 0.9, 0.9999])


def law_and_reference(name):
    parameters, reference = REFERENCES[name]
    return law_named(name)(*parameters), reference


@pytest.mark.parametrize("name", REFERENCES)
def test_every_function_agrees_with_scipy(name):
    law, reference = law_and_reference(name)
    times = reference.ppf(PROBABILITIES)
    expected = {
        "cdf": reference.cdf(times),
        "log_cdf": reference.logcdf(times),
        "survival": reference.sf(times),
        "log_survival": reference.logsf(times),
        "density": reference.pdf(times),
        "log_density": reference.logpdf(times),
        "hazard": reference.pdf(times) / reference.sf(times),
        "cumulative_hazard": -reference.logsf(times),
    }
    for method, values in expected.items():
        assert getattr(law, method)(times) == approx(values, rel=1e-8, abs=0), method
    assert law.quantile(PROBABILITIES) == approx(times, rel=1e-8)
    assert law.inverse_survival(PROBABILITIES) == approx(reference.isf(PROBABILITIES), rel=1e-8)
    assert law.mean == approx(reference.mean())


@pytest.mark.parametrize("name", REFERENCES)
def test_samples_follow_the_law(name):
    law, reference = law_and_reference(name)
    generator = random.Random(1)
    assert stats.kstest([law.sample(generator) for _ in range(400)], reference.cdf).pvalue > 0.01


@pytest.mark.parametrize("name", REFERENCES)
def test_parameters_may_be_arrays(name):
    law, reference = law_and_reference(name)
    for parameter in [field.name for field in fields(law)][: len(REFERENCES[name][0])]:
        values = getattr(law, parameter) * np.array([1.0, 1.1])
        both = replace(law, **{parameter: values})
        each = [replace(law, **{parameter: value}) for value in values.tolist()]
        time = reference.median()
        assert both.cdf(time) == approx([float(single.cdf(time)) for single in each])
        assert both.quantile(0.3) == approx([float(single.quantile(0.3)) for single in each])
        assert np.broadcast_to(both.mean, 2) == approx([single.mean for single in each])


def test_laws_are_immutable_and_equal_by_value():
    weibull = law_named("weibull")
    assert len({weibull(2.0, 5.0), weibull(2.0, 5.0), law_named("gamma")(2.0, 5.0)}) == 2
    with pytest.raises(FrozenInstanceError):
        weibull(2.0, 5.0).shape = 3


def test_the_laplace_charlier_law_has_the_moments_that_it_is_given():
    law = law_named("laplace-charlier")(0.0, 1.0, 0.3, 0.5)
    moments = [integrate.quad(lambda z, k=k: z**k * law.density(z), -12, 12)[0] for k in range(5)]
    assert moments == approx([1, 0, 1, 0.3, 3.5], abs=1e-7)
    assert law.survival(0.7) == approx(integrate.quad(law.density, 0.7, 12)[0])


def test_the_laws_without_a_density():
    fixed = law_named("fixed")(5.0)
    assert fixed.cdf(np.array([4.9, 5.0])).tolist() == [0, 1]
    assert (fixed.mean, fixed.quantile(0.3), fixed.sample(random.Random())) == (5, 5, 5)
    histogram = law_named("histogram")(bounds=(0.0, 1.0, 4.0), values=(10.0, 20.0))
    assert histogram.cdf(np.array([9.0, 10.0, 20.0])) == approx([0, 0.25, 1])
    assert histogram.quantile(np.array([0.2, 0.3])).tolist() == [10, 20]
    assert histogram.mean == 17.5


@pytest.mark.parametrize(
    ("name", "values", "method", "arguments"),
    [
        ("exponential", {"rate": 0.5}, "expovariate", (0.5,)),
        ("erlang", {"shape": 1.0, "rate": 0.5}, "expovariate", (0.5,)),
        ("erlang", {"shape": 3.0, "rate": 0.5}, "gammavariate", (3, 2)),
        ("weibull", {"shape": 2.0, "scale": 7.0}, "weibullvariate", (7, 2)),
        ("lognormal", {"sigma": 0.5, "median": 7.0}, "lognormvariate", (math.log(7), 0.5)),
    ],
)
def test_seeded_draws_are_those_of_the_standard_library(name, values, method, arguments):
    draw = law_named(name).from_file(values).sampler(random.Random(7))
    reference = getattr(random.Random(7), method)
    assert [draw() for _ in range(5)] == [reference(*arguments) for _ in range(5)]


@pytest.mark.parametrize("law", system_file_laws(), ids=lambda law: law.name)
def test_a_law_given_by_its_mean_has_it_and_is_written_back_exactly(law):
    shapes = {key: 2.0 for keys in law.file_keys for key in keys if keys[key] == "amount"}
    life = law.from_file({**shapes, "mean": 777.7})
    assert life.mean == approx(777.7)
    assert law.from_file(life.file_values()) == life


@pytest.mark.parametrize(
    ("deviate", "arguments", "reference"),
    [
        ("uniform-deviate", (2, 7), stats.uniform(2, 5)),
        ("normal-deviate", (10, 2), stats.norm(10, 2)),
        ("lognormal-deviate", (1, 0.5), stats.lognorm(0.5, scale=math.e)),
        (
            "lognormal-deviate",
            (3, math.exp(stats.norm.ppf(0.95)), 0.95),
            stats.lognorm(1, scale=3 * math.exp(-0.5)),
        ),
        ("gamma-deviate", (2, 3), stats.gamma(2, scale=3)),
        ("beta-deviate", (2, 3), stats.beta(2, 3)),
    ],
)
def test_each_deviate_has_the_quantiles_of_its_law(deviate, arguments, reference):
    quantiles = QUANTILES[deviate](PROBABILITIES, *map(np.float64, arguments))
    assert quantiles == approx(reference.ppf(PROBABILITIES), rel=1e-8)


def test_the_table_offers_the_released_names():
    assert [law_named(name).name for name in LAWS] == list(LAWS)
    in_files = "exponential erlang weibull lognormal fixed"
    fitted = "exponential rayleigh weibull lognormal normal gamma laplace-charlier"
    assert [law.name for law in system_file_laws()] == in_files.split()
    assert [law.name for law in fitted_laws()] == fitted.split()


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("ftree.analyze(ftree.load('example:coke'))", ["exponential"]),
        ("ftree.load('example:erlang-standby')", ["erlang", "exponential"]),
    ],
)
def test_only_the_laws_in_use_are_imported(code, expected):
    script = f"import ftree, sys; {code}; print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-P", "-c", script], capture_output=True, text=True, check=True
    )
    modules = done.stdout.split()
    prefix = "ftree.domain.laws.distributions."
    laws = [module.removeprefix(prefix) for module in modules if module.startswith(prefix)]
    assert sorted(laws) == expected
    assert "scipy" not in modules
