"""The commands that follow a model through time: timeline, compare, and the option --at."""

import csv
import io

import pytest

MODERNISED = "example:coke-modernised"


def test_each_change_improves_the_modernised_plant(run):
    data = run("timeline", MODERNISED, "--mission-time=4y", "--format=json").json
    assert 0.01 < data["mission"]["average_probability"] < data["mission"]["peak_probability"] < 0.3
    names = [change["name"] for change in data["changes"]]
    assert names == ["door-overhaul", "standby-pusher", "door-overhaul"]
    assert all(change["cycle_after"] < change["cycle_before"] for change in data["changes"])
    times = [point["time"] for point in data["points"]]
    assert times == sorted(times)
    assert data["rankings"][0]["importance"][0]["event"] == "D2"


def test_the_screen_names_what_is_not_exact(run):
    outcome = run("timeline", MODERNISED, "--cycles", 3)
    assert "(exact; fails at least once in 54 h" in outcome.out
    assert "(estimate; its bounds are 110." in outcome.out
    assert "illustrative" in outcome.out
    assert 'The mission ends before changes "door-overhaul"' in outcome.err
    assert (
        "0.176683  (exact; fails at least once in 18 h)"
        in run("timeline", "example:coke", "--top", "Z").out
    )


@pytest.mark.parametrize(
    ("words", "table", "column"),
    [
        *(
            ("timeline example:coke", table, "probability")
            for table in ("points", "stages", "rankings")
        ),
        ("timeline example:coke", "summary", "failure_probability"),
        (f"timeline {MODERNISED} --mission-time 2y", "changes", "before"),
        ("compare example:coke --set K8=0", "summary", "after"),
        ("compare example:coke --set K8=0", "events", "fussell_vesely_before"),
        (f"compare example:coke {MODERNISED} --at 4y", "cut-sets", "probability"),
    ],
)
def test_each_csv_table_holds_probabilities(run, words, table, column):
    outcome = run(*words.split(), "--format=csv", "--table", table)
    values = [float(row[column]) for row in csv.DictReader(io.StringIO(outcome.out))]
    assert 0 < max(values) <= 1


def test_a_moment_selects_the_tree_of_that_time(run):
    data = run("analyze", MODERNISED, "--at", "2031-01-01", "--stage=pushing", "--format=json").json
    assert data["moment"]["changes"] == ["door-overhaul", "standby-pusher"]
    assert (data["results"][0]["name"], data["moment"]["date"]) == ("S4", "2031-01-01")
    assert run("analyze", MODERNISED, "--at=10", "--format=json").json["results"][0]["name"] == "S3"
    assert "end of the mission" in run("analyze", MODERNISED).err
    assert ["KS" in run("draw", MODERNISED, "--at", at).out for at in ("1y", "4y")] == [False, True]


def test_compare_takes_two_times_or_a_what_if_value(run):
    (difference,) = run("compare", MODERNISED, "--at=1y", "--at=5.5y", "--format=json").json[
        "results"
    ]
    assert (difference["removed"]["count"], difference["added"]["count"]) == (28, 28)
    assert difference["gain"] == pytest.approx(difference["after"] / difference["before"])
    assert "times less likely" in run("compare", "example:coke", "--set", "K8=0").out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("analyze example:coke --stage puhsing", 'Did you mean "pushing"?'),
        ("analyze example:coke --at 1 --mission-time 2", "only one"),
        ("analyze example:coke --at 2030-01-01", 'no "start"'),
        ("analyze example:coke --mission-time 1 --stage pushing", "ends before"),
        ("timeline example:coke --cycles 0", "number of cycles"),
        ("timeline example:coke --cycles 2 --mission-time 5", "only one"),
        ("timeline example:coke --mission-time 0", "above zero"),
        ("timeline example:coke --top S1 --top S2", "once"),
        ("timeline example:coke --format json --list 3", "does nothing"),
        ("compare example:coke", "nothing to compare"),
        ("compare example:coke --at 1 --at 2 --at 3", "one for each"),
    ],
)
def test_a_wrong_call_is_refused_with_its_cause(run, words, cause):
    outcome = run(*words.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
