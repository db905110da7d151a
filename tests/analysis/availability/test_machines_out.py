"""A machine that is out of service, or never fails, inside a group."""

import math
import random
from pathlib import Path

import pytest

import ftree

PLANT = """
top = "battery"
[elements]
pusher1 = { mtbf = 400, mttr = 6, label = "First pusher" }
pusher2 = { mtbf = 400, mttr = 6 }
larry = { mtbf = 900, mttr = 3, label = "Larry car" }
quench = { mtbf = 1500, mttr = 8 }
[blocks]
battery.series = ["pushers", "larry", "quench"]
pushers = { parallel = ["pusher1", "pusher2"], crews = 1 }
"""
PAIR = """
[elements]
a = { failure_rate = 1e-4, mttr = 10 }
b = { failure_rate = 1e-4, mttr = 10 }
[blocks]
pumps = { parallel = ["a", "b"], standby = 0.0 }
"""
TRAINS = """
top = "water"
[elements]
m1 = { mtbf = 100, mttr = 10 }
p1 = { mtbf = 200, mttr = 10 }
m2 = { mtbf = 300, mttr = 10 }
[blocks]
water = { parallel = ["first", "m2"], crews = 1 }
first.series = ["m1", "p1"]
"""
METHODS = ["exact", "bounds", "simulation"]


def load(folder: Path, text: str, **values: bool | float | str) -> ftree.Model:
    path = folder / "plant.toml"
    path.write_text(text)
    return ftree.what_if(ftree.load(path), values)


@pytest.mark.parametrize("method", METHODS)
def test_one_pusher_out_leaves_a_series(tmp_path, method):
    options = {"samples": 4000} if method == "simulation" else {}
    result = ftree.availability(load(tmp_path, PLANT, pusher1=1), method=method, **options)
    expected = 1 / (1 + 6 / 400 + 3 / 900 + 8 / 1500)
    assert round(expected, 5) == 0.97688
    if method == "simulation":
        low, high = result.intervals["availability"]
        assert low < expected < high
    else:
        assert result.availability == pytest.approx(expected)
        assert result.mttff == pytest.approx(1 / (1 / 400 + 1 / 900 + 1 / 1500), rel=1e-6)


@pytest.mark.parametrize("member", ["a", "b"])
@pytest.mark.parametrize("value", [1, True, "true"])
def test_standby_pair_with_one_out_is_one_pump(tmp_path, member, value):
    result = ftree.analyze(load(tmp_path, PAIR, **{member: value})).results[0]
    assert result.probability == pytest.approx(1e-4 / 0.1001)
    assert result.reliability == pytest.approx(math.exp(-0.876))


@pytest.mark.parametrize("method", METHODS)
def test_all_out_and_never_failing(tmp_path, method):
    model = load(tmp_path, PLANT, pusher1=1, pusher2=1)
    result = ftree.availability(model, method=method, require="reliability>=0.1")
    assert (result.availability, result.downtime, result.mtbf, result.mttff) == (0, 8760, 0, 0)
    assert result.requirements[0].verdict == "not met"
    assert result.groups[0].share == 1
    assert "out of service" in result.warnings[0]
    assert ftree.analyze(model).probability == 1
    assert ftree.availability(load(tmp_path, PAIR, b=False), method=method).availability == 1


def test_a_machine_out_is_the_same_as_a_file_without_it(tmp_path):
    generator = random.Random(3)
    for _ in range(12):
        laws = {
            name: f"{{ mtbf = {generator.choice([50, 80])}, mttr = {generator.choice([5, 9])} }}"
            for name in "abcd"
        }
        out = generator.choice("abcd")
        keys = (
            f"need = {generator.randint(1, 2)}, standby = {generator.choice([0, 0.4, 1])}, "
            f"crews = {generator.randint(1, 2)}, "
            f'priority = "{generator.choice(["first-come", "last-come"])}"'
        )

        def text(names, laws=laws, keys=keys):
            elements = "\n".join(f"{name} = {laws[name]}" for name in names)
            return f"[elements]\n{elements}\n[blocks]\ng = {{ parallel = {names}, {keys} }}"

        changed = load(tmp_path, text(list(laws)), **{out: 1})
        smaller = load(tmp_path, text([name for name in laws if name != out]))
        for while_down in ("stop", "run"):
            new, expected = (
                ftree.availability(model, while_down=while_down, mission_time=100)
                for model in (changed, smaller)
            )
            for key in ("unavailability", "mtbf", "mttff", "reliability"):
                assert getattr(new, key) == pytest.approx(getattr(expected, key))
        new, expected = (ftree.analyze(model, mission_time=20) for model in (changed, smaller))
        assert new.probability == pytest.approx(expected.probability)


def test_a_block_that_is_out_takes_no_crew(tmp_path):
    model = load(tmp_path, TRAINS, first=1)
    result = ftree.availability(model)
    assert result.unavailability == pytest.approx(10 / 310)
    assert [group.availability for group in result.groups] == [result.availability]
    assert not result.warnings
    assert ftree.analyze(load(tmp_path, TRAINS, first=0)).probability == 0
    with pytest.raises(ftree.UsageError, match="set its elements"):
        load(tmp_path, TRAINS, first=0.5)


def test_a_block_leaves_a_shared_element_alone(tmp_path):
    text = """
    top = "both"
    [elements]
    a.probability = 0.1
    b.probability = 0.2
    power.probability = 0.3
    [blocks]
    both.parallel = ["left", "right"]
    left.series = ["a", "power"]
    right.series = ["b", "power"]
    """
    assert ftree.analyze(load(tmp_path, text, left=1)).probability == pytest.approx(1 - 0.8 * 0.7)
    with pytest.raises(ftree.UsageError, match="power"):
        load(tmp_path, text, left=0)


def test_monitored_pair_without_its_main_element_is_its_spare(tmp_path):
    text = """
    [elements]
    main.probability = 0.1
    spare.probability = 0.2
    [blocks]
    pair = { parallel = ["main", "spare"], coverage = 0.9, switch_stuck = 1e-4 }
    """
    assert ftree.analyze(load(tmp_path, text, main=1)).probability == pytest.approx(0.2)
    assert ftree.analyze(load(tmp_path, text, main=0)).probability == 0
    assert ftree.analyze(load(tmp_path, text, spare=1)).probability == pytest.approx(0.1)
    same = ftree.analyze(load(tmp_path, text, main=0.1)).probability
    assert same == pytest.approx(ftree.analyze(load(tmp_path, text)).probability)


def test_cold_standby_of_ageing_units(tmp_path):
    life = '{ life = { law = "weibull", shape = 2, scale = 8760 } }'
    text = PAIR.replace("{ failure_rate = 1e-4, mttr = 10 }", life)
    assert ftree.analyze(load(tmp_path, text, a=1)).probability == pytest.approx(-math.expm1(-1))


def test_a_group_needs_no_simulation_once_its_ageing_unit_is_out(tmp_path):
    text = PAIR.replace(
        "failure_rate = 1e-4", 'life = { law = "weibull", shape = 2, scale = 9 }', 1
    )
    model = load(tmp_path, text, a=1)
    assert not model.warnings
    assert ftree.analyze(model).probability == pytest.approx(1e-4 / 0.1001)


@pytest.mark.filterwarnings("ignore:while_down")
@pytest.mark.parametrize("suffix", ["toml", "xml"])
@pytest.mark.parametrize("value", [0, 1])
def test_conversion_keeps_the_value(tmp_path, suffix, value):
    model, path = load(tmp_path, PLANT, pusher1=value), tmp_path / f"copy.{suffix}"
    ftree.export(model, path)
    for time in (3, 8760):
        expected = ftree.analyze(model, mission_time=time).probability
        copy = ftree.analyze(ftree.load(path), mission_time=time)
        assert copy.probability == pytest.approx(expected)


def test_a_file_can_say_that_an_element_never_fails(tmp_path):
    in_file = load(tmp_path, PLANT.replace("mtbf = 400, mttr = 6,", "reliability = 1,"))
    expected = 1 / (1 + 3 / 900 + 8 / 1500)
    assert ftree.availability(in_file).availability == pytest.approx(expected)
    alone = load(tmp_path, PLANT.replace("mtbf = 1500, mttr = 8", "reliability = 1"))
    by_setting = ftree.availability(load(tmp_path, PLANT, quench=0))
    assert ftree.availability(alone).availability == pytest.approx(by_setting.availability)


def test_another_fixed_probability_is_refused_with_advice(tmp_path):
    with pytest.raises(ftree.ModelError, match="out of service"):
        ftree.analyze(load(tmp_path, PAIR, a=0.3))


def with_changes(folder, changes):
    load(folder, PAIR)
    (folder / "changes.eq").write_text(changes)
    return ftree.load(folder / "plant.toml", folder / "changes.eq")


def test_a_change_that_renews_the_group_can_take_a_member_out(tmp_path):
    model = with_changes(
        tmp_path,
        '@change out at="1000 h", renew="pumps-group"\n@set a = 1\n'
        '@change back at="2000 h", renew="pumps-group"\n@set a = GLM(0, 1e-4, 0.1, t)\n',
    )
    pair = ftree.analyze(load(tmp_path, PAIR), mission_time=5).probability
    alone = 1e-4 / 0.1001 * -math.expm1(-0.1001 * 5)
    for time, expected in [(5, pair), (1005, alone), (2005, pair)]:
        assert ftree.analyze(model, at=time).probability == pytest.approx(expected)
    whole = ftree.analyze(load(tmp_path, PAIR), mission_time=1000).results[0].reliability
    unreliability = 1 - whole**2 * math.exp(-0.1)
    mission = ftree.timeline(model, mission_time=3000).mission
    low, high = mission.interval or (mission.failure_probability,) * 2
    assert low * (1 - 1e-6) <= unreliability <= high * (1 + 1e-6)
    with pytest.raises(ftree.UsageError, match="inside a group"):
        ftree.export(model, tmp_path / "copy.xml")


def test_a_change_that_does_not_renew_the_group_is_refused(tmp_path):
    with pytest.raises(ftree.ModelError, match='also renews "pumps-group"'):
        with_changes(tmp_path, '@change out at="1000 h"\n@set a = 1\n')
