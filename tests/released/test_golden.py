"""Every command still gives the numbers, keys and columns that the release gave.

`golden/commands.txt` lists the commands, and `golden/outputs` holds what they wrote. A later
release may add keys and columns, and may reword sentences. Nothing else may change.

To record a new command, or a wrong result that has been corrected, give the names of those commands
to `python -m released.test_golden`, in the folder `tests`.
"""

import csv
import io
import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

import pytest

import ftree
from support.golden import COMMANDS, GOLDEN, run_command

NUMBER = re.compile(r"(?<![\w.])-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?(?!\w|\.\d)")
# The note of a written model says in sentences what its format could not hold.
NOTE = re.compile(r'(?<=name="note" value=")[^"]*')
# These keys hold sentences for people. They must stay, but their wording is free.
SENTENCE_KEYS = {"warnings", "message"}
# These hold the working of a hand method. Its wording is free too, but its numbers are not.
WORKING_KEYS = {"text", "cell_1"}
# Other processors and library versions round differently, and the fits magnify that.
RELATIVE_TOLERANCE = {"fit": 1e-5}
DEFAULT_TOLERANCE = 1e-9


def parse(file_name, text):
    if file_name.endswith(".json"):
        return json.loads(text)
    if file_name.endswith(".csv"):
        return list(csv.DictReader(io.StringIO(text)))
    # The <item> elements of an XML report hold only sentences, like the sheet "About".
    return [NOTE.sub("", line) for line in text.splitlines() if "<item " not in line]


def differences(released, current, tolerance, path=""):
    """Yield a line for each place where the current value does not hold the released one."""
    last_key = path.rpartition("/")[2].partition("[")[0]
    if isinstance(released, dict) and isinstance(current, dict):
        if [key for key in current if key in released] != list(released):
            yield f"{path}: the keys were {list(released)}, and are {list(current)}"
            return
        for key, value in released.items():
            yield from differences(value, current[key], tolerance, f"{path}/{key}")
    elif isinstance(released, list) and isinstance(current, list) and len(released) == len(current):
        for index, pair in enumerate(zip(released, current, strict=True)):
            yield from differences(*pair, tolerance, f"{path}[{index}]")
    elif isinstance(released, str) and isinstance(current, str):
        if last_key not in SENTENCE_KEYS and not (
            has_same_numbers(released, current, tolerance)
            and (last_key in WORKING_KEYS or NUMBER.sub("#", released) == NUMBER.sub("#", current))
        ):
            yield f"{path}: was {released!r}, and is {current!r}"
    elif current != (approx(released, tolerance) if isinstance(released, float) else released):
        yield f"{path}: was {released!r}, and is {current!r}"


def approx(expected, tolerance):
    return pytest.approx(expected, rel=tolerance, abs=1e-18)


def has_same_numbers(released, current, tolerance):
    old, new = ([float(number) for number in NUMBER.findall(text)] for text in (released, current))
    return new == approx(old, tolerance)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_gives_what_the_release_gave(name, tmp_path):
    current = run_command(name, tmp_path)
    tolerance = RELATIVE_TOLERANCE.get(COMMANDS[name][1][0], DEFAULT_TOLERANCE)
    found = []
    for path in (GOLDEN / "outputs" / name).iterdir():
        released = parse(path.name, path.read_text("utf-8"))
        found += differences(released, parse(path.name, current[path.name]), tolerance, path.name)
    assert not found, "\n".join(found[:20])


@pytest.mark.parametrize(
    "path",
    [
        path
        for path in sorted(GOLDEN.glob("outputs/*/result.*"))
        if path.parent.name.startswith(("convert", "improve")) and path.suffix != ".json"
    ],
    ids=lambda path: f"{path.parent.name}{path.suffix}",
)
def test_a_model_that_the_release_wrote_opens_whole(path):
    """Written again in its own format, the model gives the same definitions."""
    model, stream = ftree.load(path), io.BytesIO()
    ftree.export(model, stream, format={".eq": "equations"}.get(path.suffix, path.suffix[1:]))
    released, current = path.read_text("utf-8"), stream.getvalue().decode()
    assert sorted(current.splitlines()) == sorted(released.splitlines())


@pytest.mark.parametrize(
    "current",
    [
        {"probability": 0.2500001, "events": ["a 1"], "warnings": ["one"]},
        {"probability": 0.25, "events": ["a 2"], "warnings": ["one"]},
        {"probability": 0.25, "events": ["b 1"], "warnings": ["one"]},
        {"probability": 0.25, "events": ["a 1"], "warnings": []},
        {"events": ["a 1"], "warnings": ["one"]},
    ],
)
def test_the_comparison_notices_a_change(current):
    released = {"probability": 0.25, "events": ["a 1"], "warnings": ["one"]}
    assert list(differences(released, current, DEFAULT_TOLERANCE))
    assert not list(differences(released, released | {"warnings": ["1"], "new": 1}, 0))


def record(name):
    target = GOLDEN / "outputs" / name
    shutil.rmtree(target, ignore_errors=True)
    target.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as folder:
        for file_name, text in run_command(name, Path(folder)).items():
            (target / file_name).write_text(text, "utf-8", newline="\n")


if __name__ == "__main__":
    for command_name in sys.argv[1:]:
        record(command_name)
