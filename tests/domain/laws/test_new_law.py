"""A new life law needs only one module and one line in the table."""

import math
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import ftree
from ftree.domain.laws import table
from ftree.domain.laws.base import Distribution, SearchSpace
from support.systems import toml

LIFE = {"law": "log-logistic", "shape": 4, "scale": "1000 h"}
REFERENCE = stats.fisk(4, scale=1000)


@dataclass(frozen=True)
class LogLogistic(Distribution):
    shape: float
    scale: float

    name = "log-logistic"
    file_keys = ({"shape": "amount"}, {"scale": "time"})
    fit_method = "likelihood"
    fit_parameters = ("shape", "scale")

    def log_survival(self, time):
        return -np.log1p((time / self.scale) ** self.shape)

    def log_density(self, time):
        log_power = (self.shape - 1) * np.log(time / self.scale)
        return np.log(self.shape / self.scale) + log_power + 2 * self.log_survival(time)

    def quantile(self, probability):
        return self.scale * (probability / (1 - probability)) ** (1 / self.shape)

    @property
    def mean(self):
        return self.scale / np.sinc(1 / self.shape)

    @classmethod
    def search_space(cls, lives):
        return SearchSpace([-math.log(lives.log_deviation), lives.log_mean], steps=[1, 1])


@pytest.fixture(autouse=True)
def add_the_law(monkeypatch):
    module = SimpleNamespace(LogLogistic=LogLogistic, __spec__=None)
    monkeypatch.setitem(sys.modules, "ftree.domain.laws.distributions.log_logistic", module)
    monkeypatch.setitem(table.LAWS, "log-logistic", ("log_logistic", "LogLogistic"))
    yield
    table.law_named.cache_clear()


@pytest.fixture
def load_system(save):
    def load(elements, block):
        return ftree.load(save(toml(elements, {"s": block}, mission_time=1500), "s.toml"))

    return load


def test_it_is_read_and_analysed(load_system):
    model = load_system({"a": {"life": LIFE}}, {"series": ["a"]})
    assert ftree.analyze(model).probability == approx(REFERENCE.cdf(1500))


def test_it_waits_in_cold_standby(load_system):
    model = load_system(dict.fromkeys("ab", {"life": LIFE}), {"parallel": ["a", "b"], "standby": 0})
    exact = integrate.quad(lambda time: REFERENCE.pdf(time) * REFERENCE.cdf(1500 - time), 0, 1500)
    assert ftree.analyze(model).probability == approx(exact[0], rel=1e-6)


def test_it_is_simulated(load_system):
    model = load_system({"a": {"life": LIFE, "mttr": 500}}, {"series": ["a"]})
    result = ftree.availability(model, method="simulation", samples=5000)
    assert result.availability == approx(REFERENCE.mean() / (REFERENCE.mean() + 500), rel=0.02)


def test_it_is_written_back(load_system):
    ftree.export(load_system({"a": {"life": LIFE}}, {"series": ["a"]}), "out.toml")
    written = tomllib.loads(Path("out.toml").read_text("utf-8"))
    assert written["elements"]["a"]["life"] == {**LIFE, "scale": 1000}


def test_it_is_fitted_and_reported(save):
    lives = REFERENCE.rvs(1000, np.random.default_rng(1))
    rows = ["element,time (h),failed", *(f"door,{life:.17e},1" for life in lives)]
    result = ftree.fit(save("\n".join(rows), "j.csv"))
    shape, _, scale = stats.fisk.fit(lives, floc=0)
    best = result["door"].fits[0]
    assert best.law == "log-logistic"
    assert best.parameters == approx({"shape": shape, "scale": scale}, rel=1e-4)
    for name in ("fit.txt", "fit.json", "fit.html"):
        ftree.export(result, name)
        assert "log-logistic" in Path(name).read_text("utf-8").lower()
