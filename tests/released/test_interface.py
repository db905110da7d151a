"""What has been released keeps working.

To add what is new to the record, run `python -m released.test_interface` in the folder `tests`.
"""

import contextlib
import inspect
import json
import math
from collections.abc import Iterable, Mapping
from importlib import resources
from itertools import islice
from pathlib import Path

import pytest

import ftree
from support.golden import command_parsers

FOLDER = Path(__file__).parent
RECORD = FOLDER / "interface.txt"
# Forty hours after the overhaul.
TWO_OF_THREE = 3 * math.exp(-0.08) - 2 * math.exp(-0.12)


def names():
    for name in ftree.__all__:
        yield f"python {name}"
        item = getattr(ftree, name)
        made_by_users = name in ("BasicEvent", "Change", "Gate", "HouseEvent", "Parameter", "Stage")
        if inspect.isfunction(item) or made_by_users:
            for position, argument in enumerate(inspect.signature(item).parameters.values()):
                where = "" if argument.kind == argument.KEYWORD_ONLY else f" at {position}"
                star = "*" if argument.kind == argument.VAR_POSITIONAL else ""
                needed = " required" if argument.default is argument.empty and not star else ""
                yield f"python {name} {star}{argument.name}{where}{needed}"


def options():
    for command, parser in command_parsers().items():
        for action in parser._actions:
            for flag in action.option_strings:
                yield f"command {command} {flag}"
            for choice in action.choices or ():
                yield f"command {command} {action.option_strings[0]} {choice}"


def keys(schema, root, path):
    if "$ref" in schema:
        schema = root["$defs"][schema["$ref"].rpartition("/")[2]]
    for key, inner in schema.get("properties", {}).items():
        yield f"{path}.{key}"
        yield from keys(inner, root, f"{path}.{key}")
    for inner in [schema.get("items"), *schema.get("anyOf", ()), *schema.get("allOf", ())]:
        yield from keys(inner, root, path) if inner else ()


def interface():
    found = {*names(), *options(), *(f"example {name}" for name in ftree.examples())}
    for file in resources.files("ftree.exporters").joinpath("schemas").iterdir():
        schema = json.loads(file.read_text())
        found.update(keys(schema, schema, f"json {schema['properties']['format']['const']} "))
    return found


def sample_objects():
    """Objects of every public class. Together they fill every attribute that can be None."""

    def load(name):
        return ftree.load(FOLDER / "golden" / "inputs" / name)

    laws, sequences = load("laws.eq"), load("sequences.xml")
    pair = ftree.load("example:pair-and-element")
    yield from (laws, load("negation.eq"), load("ageing.eq"), ftree.draw(laws))
    yield ftree.analyze(
        laws, samples=10, require="probability<=0.1", path_sets=True, cross_check=True
    )
    yield ftree.analyze(load("negation.eq"), prime_implicants=True)
    yield ftree.analyze(ftree.load("example:bridge"), explain="pivot")
    yield from (ftree.analyze(sequences), ftree.analyze(load("buffer.toml")))
    yield ftree.timeline(load("ageing.eq"))
    yield ftree.compare(sequences, ftree.what_if(sequences, {"operator": 0.001}))
    yield ftree.compare(load("batch.xml"), at=("50d", "70d"))
    yield ftree.sweep(laws, sequences)
    yield ftree.improve(ftree.load("example:air-supply"), target=0.8, spare="cold")
    yield ftree.availability(pair, require="availability>=0.97")
    yield ftree.fit("example:coke-journal")
    yield ftree.plan(mtbf="5y", units=3)
    yield ftree.validate(FOLDER / "golden" / "inputs" / "broken.eq")


def attributes(value, path, wanted):
    """Describe a value, and those of its attributes whose paths are among the `wanted`.

    A description says whether the value is text, and gives its position in a named tuple.
    """
    if isinstance(value, str):
        yield f"attribute {path} is text"
    for name in dir(value):
        if f"{path}.{name}" in wanted:
            # An analysis of several top events refuses the attributes of a single result.
            with contextlib.suppress(ftree.UsageError):
                yield from attributes(getattr(value, name), f"{path}.{name}", wanted)
                yield f"attribute {path}.{name}"
            if name in getattr(value, "_fields", ()):
                yield f"attribute {path}.{name} at {value._fields.index(name)}"
    if isinstance(value, Iterable) and not isinstance(value, str) and not hasattr(value, "_fields"):
        for item in islice(value.values() if isinstance(value, Mapping) else value, 5):
            yield from attributes(item, f"{path}[]", wanted)


def released_lines():
    return set(RECORD.read_text().splitlines())


def test_the_released_attributes_of_models_and_results_stay():
    """An attribute is public only if it is recorded, so add a new one to the record by hand."""
    released = {line for line in released_lines() if line.startswith("attribute ")}
    wanted, found = {line.split()[1] for line in released}, set()
    for sample in sample_objects():
        found.update(attributes(sample, type(sample).__name__, wanted))
    assert not released - found, "released, so it must stay"


def test_nothing_released_is_gone_and_nothing_new_is_unrecorded():
    now = interface()
    released = {line for line in released_lines() if not line.startswith("attribute ")}
    assert not released - now, "released, so it must stay"
    assert not now - released, "new: if it is meant to be permanent, add it to the record"


@pytest.mark.parametrize(
    ("files", "data", "probability"),
    [
        (["plant.xml"], [], 1 - 0.999 * TWO_OF_THREE),
        (["plant.eq"], [], 1 - 0.999 * TWO_OF_THREE),
        (["plant.eq"], ["data.csv"], 1 - 0.5 * TWO_OF_THREE),
        (["plant.toml"], [], 1 - 0.999 * 1.1 * math.exp(-0.1)),
    ],
)
def test_a_stored_file_still_opens(files, data, probability):
    model = ftree.load(*(FOLDER / name for name in files), data=[FOLDER / name for name in data])
    assert ftree.analyze(model, top="stop").probability == pytest.approx(probability, rel=1e-9)


if __name__ == "__main__":
    lines = interface() | released_lines()
    RECORD.write_text("\n".join([*sorted(lines), ""]))
