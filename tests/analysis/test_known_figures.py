"""Small plants whose figures are known in closed form, each through the command line."""

import math

import pytest
from scipy.integrate import quad

PUMP = "stop = pump\nP(pump) = "
NEW_RATE = (
    '<opsa-mef><model-data><define-basic-event name="pump"><exponential><float value="1e-4"/>'
    "<system-mission-time/></exponential></define-basic-event></model-data></opsa-mef>"
)


def close_to(value):
    return pytest.approx(value, rel=1e-6)


@pytest.fixture
def result_of(run):
    return lambda *words: run(*words, "--format", "json").json["results"][0]


def test_a_change_does_not_turn_a_reliability_into_an_availability(result_of, save):
    system = """
        [elements]
        pump = { failure_rate = 1e-3, mttr = 10 }
        valve = { failure_rate = 1e-4, mttr = 10 }
        [blocks.unit]
        series = ["pump", "valve"]
    """
    files = save(system, "unit.toml"), save('@change new at="500 h", renew="valve"', "plan.eq")
    assert result_of("analyze", *files, "--at", "400h")["reliability"] == close_to(math.exp(-0.44))


def test_rarer_overhauls_are_worse(result_of, save):
    def model(years):
        change = f'@change new at="{years} y", every="{years} y", renew="pump"'
        return save(f"{PUMP}Weibull(43800, 3, 0, t)\n{change}", f"every-{years}.eq")

    def years_down(age):
        return quad(lambda time: -math.expm1(-((time / 5) ** 3)), 0, age)[0]

    result = result_of("compare", model(2), model(3), "--mission-time", "10y")
    assert result["mean_before"] == close_to(5 * years_down(2) / 10)
    assert result["mean_after"] == close_to((3 * years_down(3) + years_down(1)) / 10)


@pytest.mark.parametrize(
    ("law", "expected"),
    [
        ("GLM(0, 7e-4, 0.1, t)", 1e-4 / 0.1001),
        ("periodic-test(7e-4, 730, 730, t)", -math.expm1(-0.073)),
    ],
)
def test_a_new_rate_keeps_the_repair_and_the_tests(result_of, save, law, expected):
    words = save(PUMP + law, "pump.eq"), "--data", save(NEW_RATE, "new.xml")
    assert result_of("analyze", *words)["probability"] == close_to(expected)


@pytest.mark.parametrize(
    ("spare", "expected"),
    [("cold", 1 - 1.876 * math.exp(-0.876)), ("hot", math.expm1(-0.876) ** 2)],
)
def test_spares_follow_a_new_rate(run, result_of, save, spare, expected):
    model = save(PUMP + "exponential(7e-4)", "pump.eq")
    assert run("improve", model, "--budget", "1", "--spare", spare, "-o", "better.xml").status == 0
    result = result_of("analyze", "better.xml", "--data", save(NEW_RATE, "new.xml"))
    assert result["probability"] == close_to(expected)


def test_a_rate_per_year_is_converted_to_the_unit_of_the_model(result_of, save):
    lines = [
        PUMP + "exponential(rate, t)",
        "parameter rate [hours-1] = 7e-4",
        '@change worse at="4380 h"',
        "@set parameter rate = 5e-4",
    ]
    data = (
        '<opsa-mef><model-data><define-parameter name="rate" unit="years-1"><float value="0.876"/>'
        "</define-parameter></model-data></opsa-mef>"
    )
    words = save("\n".join(lines), "pump.eq"), "--data", save(data, "new.xml"), "--at", "1y"
    assert result_of("analyze", *words)["probability"] == close_to(-math.expm1(-6e-4 * 4380))


def test_an_igniter_can_fail_at_each_of_500_starts(run, save):
    lines = [
        "no_start = igniter",
        "no_run = fan",
        "igniter = 0.01 {on-each-demand=true}",
        "P(fan) = exponential(1e-7)",
        '@cycle batch duration="10 h", cycles=500',
        "@stage start fraction=0.1, top=no_start",
        "@stage run fraction=0.9, top=no_run",
    ]
    mission = run("timeline", save("\n".join(lines), "oven.eq"), "--format", "json").json["mission"]
    assert mission["failure_probability"] == close_to(1 - 0.99**500 * math.exp(-5e-4))
