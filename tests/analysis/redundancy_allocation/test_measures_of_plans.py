"""A plan of spares names its measure, and says what it has assumed."""

import math

import pytest

import ftree


def plan_and_text(tmp_path, model, **options):
    result = ftree.improve(model, **options)
    ftree.export(result, tmp_path / "plan.txt")
    return result, " ".join((tmp_path / "plan.txt").read_text().split())


def test_a_plan_is_optimal_in_its_report_only_with_real_costs(tmp_path):
    for attributes in ({}, {"cost": "1"}):
        pump = ftree.BasicEvent("pump", ftree.exponential(1e-4), attributes=attributes)
        result, text = plan_and_text(tmp_path, ftree.build(pump), budget=1)
        assert ("optimal" in text) == bool(attributes) != result.default_costs
        assert "probability of no failure in 1 y" in text


def test_tested_parts_show_their_mean_and_no_reliability(tmp_path):
    valve = ftree.BasicEvent("valve", ftree.periodic_test(1e-4, 730))
    result, text = plan_and_text(tmp_path, ftree.build(valve), budget=1)
    x = 0.073
    once, twice = -math.expm1(-x) / x, -math.expm1(-2 * x) / (2 * x)
    assert (result.mean_before, result.mean_after) == pytest.approx(
        (1 - once, 1 - 2 * once + twice)
    )
    assert any("one instant" in warning and "valve" in warning for warning in result.warnings)
    assert "reliability" not in text.lower()


def test_a_subsystem_from_data_stays_on_the_spares(tmp_path):
    (tmp_path / "m.toml").write_text("[elements]\na = { failure_rate = 1e-4 }")
    (tmp_path / "d.csv").write_text("code;subsystem\na;Pumps")
    result = ftree.improve(ftree.load(tmp_path / "m.toml", data=tmp_path / "d.csv"), budget=1)
    assert {event.subsystem for event in result.improved.basic_events.values()} == {"Pumps"}


def test_the_comparison_of_strategies_leaves_out_large_chains(tmp_path, monkeypatch):
    monkeypatch.setattr("ftree.analysis.redundancy_allocation.strategies._MOST_STATES", 20)
    units = "".join(f"e{i} = {{ failure_rate = {i + 1}e-3, mttr = 9 }}\n" for i in range(2))
    block = 'g = { series = ["e0", "e1"], crews = 1 }'
    (tmp_path / "m.toml").write_text(f"[elements]\n{units}[blocks]\n{block}")
    result = ftree.improve(ftree.load(tmp_path / "m.toml"), budget=1)
    assert len(result.strategies) < 3
    assert any("too large" in warning for warning in result.warnings)
