"""Every command still gives the numbers, keys and columns that the release gave.

`golden/commands.txt` lists the commands, and `golden/outputs` holds what they wrote. A later
release may add keys and columns, and may reword sentences. Nothing else may change.

To record a new command, or a wrong result that has been corrected, run this file as a script with
the names of those commands.
"""

import argparse
import contextlib
import csv
import io
import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

import openpyxl
import pytest

import ftree
from ftree import cli

GOLDEN = Path(__file__).with_name("golden")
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


def read_commands():
    lines = (GOLDEN / "commands.txt").read_text("utf-8").splitlines()
    rows = (line.split() for line in lines if line and not line.startswith("#"))
    return {name: (suffixes.split(","), words) for name, suffixes, *words in rows}


COMMANDS = read_commands()


def table_names(command):
    (commands,) = (
        action
        for action in cli._parser()._actions
        if isinstance(action, argparse._SubParsersAction)
    )
    actions = commands.choices[command]._actions
    return next((action.choices for action in actions if action.dest == "table"), [None])


def run_command(name, folder):
    """Run one command in a copy of the inputs, and return its files and its exit status."""
    suffixes, words = COMMANDS[name]
    shutil.copytree(GOLDEN / "inputs", folder, dirs_exist_ok=True)
    (folder / "out").mkdir()
    outputs = [f"--output=out/result.{suffix}" for suffix in suffixes if suffix != "csv"]
    with contextlib.chdir(folder), contextlib.redirect_stderr(io.StringIO()):
        status = cli.main([*words, *outputs])
        for table in table_names(words[0]) if "csv" in suffixes else ():
            choice = [f"--table={table}"] if table else []
            # The JSON file keeps options such as --path-sets useful for every table.
            cli.main([*words, *choice, f"--output=out/{table or 'result'}.csv", "-o", "x.json"])
    files = {"status.txt": f"{status}\n"}
    for path in sorted((folder / "out").iterdir()):
        if path.suffix == ".xlsx":
            files["workbook.json"] = workbook_as_json(path)
        else:
            files[path.name] = path.read_text("utf-8-sig")
    return files


def workbook_as_json(path):
    """The cells of every sheet except "About", which holds only sentences."""
    sheets = []
    for sheet in openpyxl.load_workbook(path):
        if sheet.title != "About":
            columns = (
                f"  {json.dumps(title)}: {json.dumps(cells, ensure_ascii=False)}"
                for title, *cells in sheet.iter_cols(values_only=True)
            )
            sheets.append(f"{json.dumps(sheet.title)}: {{\n" + ",\n".join(columns) + "\n}")
    return "{\n" + ",\n".join(sheets) + "\n}\n"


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
