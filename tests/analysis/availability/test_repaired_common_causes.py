"""Common causes in a repairable system, laws that are refused, and bounds on the reliability."""

import itertools
import math

import numpy as np
import pytest
from scipy import linalg

import ftree
from ftree.analysis.availability import solver

TIME = "<system-mission-time/>"
# For three members: the factors by level, and the share of one event of each level.
MODELS = {
    "beta-factor": ({3: 0.1}, {1: 0.9, 3: 0.1}),
    "MGL": ({2: 0.2, 3: 0.3}, {1: 0.8, 2: 0.07, 3: 0.06}),
    "alpha-factor": ({1: 0.8, 2: 0.15, 3: 0.05}, {1: 0.64, 2: 0.12, 3: 0.12}),
    "phi-factor": ({1: 0.7, 2: 0.2, 3: 0.1}, {1: 0.7, 2: 0.2, 3: 0.1}),
}


def law(name, *numbers, time=TIME):
    return f"<{name}>" + "".join(f'<float value="{n}"/>' for n in numbers) + f"{time}</{name}>"


def group(folder, model, factors, distribution, members="ABC"):
    events = "".join(f'<basic-event name="{name}"/>' for name in members)
    levels = "".join(
        f'<factor level="{k}"><float value="{v}"/></factor>' for k, v in factors.items()
    )
    gate = f'<atleast min="2">{events}</atleast>' if len(members) > 2 else f"<and>{events}</and>"
    path = folder / "group.xml"
    path.write_text(
        f'<opsa-mef><define-fault-tree name="t"><define-gate name="top">{gate}</define-gate>'
        f'</define-fault-tree><define-CCF-group name="G" model="{model}"><members>{events}'
        f"</members><distribution>{distribution}</distribution><factors>{levels}</factors>"
        "</define-CCF-group></opsa-mef>"
    )
    return ftree.load(path)


def chain_figures(shares, failure_rate, repair_rate, time, stops):
    """Solve two-out-of-three by a chain with one bit for each cause."""
    causes = [each for level in shares for each in itertools.combinations("ABC", level)]
    size = 2 ** len(causes)
    failed = [{m for i, c in enumerate(causes) if s >> i & 1 for m in c} for s in range(size)]
    up = np.array([len(members) < 2 for members in failed])
    rates = np.zeros((size, size))
    for state, (bit, cause) in itertools.product(range(size), enumerate(causes)):
        share = shares[len(cause)]
        if state >> bit & 1:
            rates[state, state ^ 1 << bit] = repair_rate + (1 - share) * failure_rate
        elif up[state] or not stops:
            rates[state, state ^ 1 << bit] = share * failure_rate
    rates -= np.diag(rates.sum(axis=1))
    steady = np.linalg.solve(np.vstack([np.ones(size), rates.T[1:]]), np.eye(size)[0])
    inside = rates[np.ix_(up, up)]
    return {
        "unavailability": steady[~up].sum(),
        "failure_frequency": steady[up] @ rates[np.ix_(up, ~up)].sum(axis=1),
        "reliability": linalg.expm(inside * time)[0].sum(),
        "mttff": np.linalg.solve(-inside, np.ones(up.sum()))[0],
    }


def test_repaired_pair(tmp_path):
    model = group(tmp_path, "beta-factor", {2: 0.1}, law("GLM", 0, 1e-4, 0.1), "AB")
    assert f"{ftree.availability(model).unavailability:.3e}" == "1.007e-04"


@pytest.mark.parametrize("name", MODELS)
def test_each_model_agrees_with_a_chain_and_with_analyze(tmp_path, name):
    factors, shares = MODELS[name]
    model = group(tmp_path, name, factors, law("GLM", 0, 0.01, 0.1))
    for while_down in ("stop", "run"):
        result = ftree.availability(model, mission_time=30, while_down=while_down)
        for key, value in chain_figures(shares, 0.01, 0.1, 30, while_down == "stop").items():
            assert getattr(result, key) == pytest.approx(value, rel=1e-6)
    at_end = ftree.analyze(model, mission_time=30).probability
    assert 1 - result.curve[-1].availability == pytest.approx(at_end)
    assert result.unavailability == pytest.approx(ftree.analyze(model).probability)


def test_simulation_and_bounds(tmp_path):
    factors, shares = MODELS["MGL"]
    model = group(tmp_path, "MGL", factors, law("GLM", 0, 0.01, 0.1))
    expected = chain_figures(shares, 0.01, 0.1, 30, stops=True)["unavailability"]
    simulated = ftree.availability(model, method="simulation", samples=4000, while_down="stop")
    low, high = simulated.intervals["unavailability"]
    assert low < expected < high
    bounded = ftree.availability(model, method="bounds", while_down="stop")
    assert bounded.unavailability == pytest.approx(expected)


@pytest.mark.parametrize(
    ("distribution", "cause"),
    [
        (law("exponential", 1e-4), "never repaired: .G"),
        (law("GLM", 0, 1e-4, 0), "never repaired: .G"),
        (law("GLM", 0.01, 1e-4, 0.1), "on demand: .G"),
        (law("periodic-test", 1e-4, 100, 100), "tested: .G"),
        (law("GLM", 0, 1e-4, 0.1, time=f'<min>{TIME}<float value="8760"/></min>'), "limit on its"),
    ],
)
def test_a_refusal_names_the_true_cause(tmp_path, distribution, cause):
    with pytest.raises(ftree.ModelError, match=f"{cause}.*timeline"):
        ftree.availability(group(tmp_path, "beta-factor", {3: 0.1}, distribution))


def test_a_law_with_a_limit_on_its_time_is_not_written_without_it(tmp_path):
    path = tmp_path / "capped.eq"
    path.write_text("top = a | b\na = exponential(1e-4, min(t, 8760))\nb = 0.1\n")
    with pytest.raises(ftree.UsageError, match='no form for "a"'):
        ftree.export(ftree.load(path), tmp_path / "capped.toml")


def test_bounds_judge_the_reliability_of_a_large_system(tmp_path, monkeypatch):
    model = group(tmp_path, "MGL", MODELS["MGL"][0], law("GLM", 0, 1e-3, 0.1))
    exact = ftree.availability(model, mission_time=500).reliability
    monkeypatch.setattr(solver, "_MOST_STATES_BY_DEFAULT", 3)
    limits = [f"reliability>={limit}" for limit in (0.8, 0.95, 0.99999)]
    result = ftree.availability(model, mission_time=500, require=limits)
    low, high = result.reliability_bounds
    assert result.reliability is None
    assert low <= exact <= high
    assert math.isclose(low, exact, rel_tol=0.01)
    assert [each.verdict for each in result.requirements] == ["met", "undecided", "not met"]
