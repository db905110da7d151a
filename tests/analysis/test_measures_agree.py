"""On random maintained plants, the commands agree with one another and with independent chains."""

from dataclasses import replace

import numpy as np
import pytest

import ftree
from support.maintained_plants import MISSION, MaintainedPlant

SEEDS = range(18)
ROUNDING = 1e-7


def close_to(value):
    return pytest.approx(value, rel=ROUNDING)


@pytest.fixture
def model_of(save):
    return lambda plant: ftree.load(*(save(text, name) for name, text in plant.files().items()))


def analysed(model, **options):
    return ftree.analyze(model, top="stop", only="probability", **options).results[0]


def unreliability_bounds(result):
    if result.reliability is not None:
        return 1 - result.reliability, 1 - result.reliability
    low, high = result.reliability_interval
    return 1 - high, 1 - low


@pytest.mark.parametrize("seed", SEEDS)
def test_every_command_gives_the_unavailabilities_of_the_chains(model_of, seed):
    plant = MaintainedPlant.random(seed)
    model, (instant, mean) = model_of(plant), plant.unavailabilities()
    result = analysed(model, measure="mean")
    assert (result.probability, result.mean_probability) == close_to((instant, mean))
    assert ftree.timeline(model, top="stop", points=0).mission.average_probability == close_to(mean)
    (run,) = ftree.sweep(model, top="stop", measure="mean").runs
    assert (run.probability, run.mean_probability) == close_to((instant, mean))

    other = plant.with_each_part(lambda part: replace(part, rate=part.rate / 2))
    other_mean = other.unavailabilities()[1]
    (change,) = ftree.compare(model, model_of(other), top="stop", measure="mean").results
    means = change.mean_before, change.mean_after, change.mean_gain
    assert means == close_to((mean, other_mean, other_mean / mean))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_reliability_is_that_of_the_joint_chain(model_of, seed):
    plant = replace(MaintainedPlant.random(3 * seed + 1), pair=None)
    model, unreliability = model_of(plant), plant.unreliability()
    result = analysed(model)
    assert unreliability_bounds(result) == close_to((unreliability, unreliability))
    mission = ftree.timeline(model, top="stop", points=0).mission
    assert (mission.method, mission.failure_probability) == ("exact", close_to(unreliability))
    if result.measure == "unreliability":
        assert result.probability == close_to(unreliability)
    else:
        assert result.probability <= unreliability * (1 + ROUNDING)

    limits = [f"reliability>={(1 - unreliability) * factor}" for factor in (0.999, 1.001)]
    requirements = ftree.analyze(model, top="stop", require=limits).requirements
    assert [requirement.verdict for requirement in requirements] == ["met", "not met"]


@pytest.mark.parametrize("seed", SEEDS)
def test_reliability_never_rises_with_time(model_of, seed):
    model = model_of(MaintainedPlant.random(seed))
    results = [analysed(model, at=time) for time in (200, 215, 690, 705, MISSION)]
    bounds = np.array([unreliability_bounds(result) for result in results])
    assert (bounds[1:] >= bounds[:-1] * (1 - ROUNDING)).all()
    assert all(
        result.probability <= high * (1 + ROUNDING)
        for result, (_, high) in zip(results, bounds, strict=True)
    )


IMPROVEMENTS = {
    "one more spare": lambda part: replace(part, copies=part.copies + (part.copies > 1)),
    "faster repair": lambda part: replace(part, repair_rate=2 * part.repair_rate),
    "twice as many tests": lambda part: replace(
        part, test_interval=part.test_interval and part.test_interval / 2
    ),
}


@pytest.mark.parametrize("improvement", IMPROVEMENTS)
@pytest.mark.parametrize("seed", SEEDS[:9])
def test_an_improvement_never_makes_the_headline_worse(model_of, seed, improvement):
    plant = MaintainedPlant.random(seed)
    models = model_of(plant), model_of(plant.with_each_part(IMPROVEMENTS[improvement]))
    before, after = (next(iter(analysed(model).figures(MISSION).values())) for model in models)
    assert after.gain_from(before) <= 1 + ROUNDING
