"""Runs the commands whose outputs are recorded in `released/golden`."""

import argparse
import contextlib
import io
import json
import shutil

import openpyxl

from ftree import cli

from .outside import ROOT

GOLDEN = ROOT / "tests" / "released" / "golden"


def read_commands():
    """Map the name of each command to the suffixes of its outputs and to its words."""
    lines = (GOLDEN / "commands.txt").read_text("utf-8").splitlines()
    rows = (line.split() for line in lines if line and not line.startswith("#"))
    return {name: (suffixes.split(","), words) for name, suffixes, *words in rows}


COMMANDS = read_commands()


def command_parsers():
    """Map the name of each command of the command line to its parser."""
    actions = cli._parser()._actions
    (commands,) = (action for action in actions if isinstance(action, argparse._SubParsersAction))
    return commands.choices


def table_names(command):
    actions = command_parsers()[command]._actions
    return next((action.choices for action in actions if action.dest == "table"), [None])


def run_command(name, folder, more_suffixes=()):
    """Run one command in a copy of the inputs. Return its files, with one for its exit status."""
    suffixes, words = COMMANDS[name]
    shutil.copytree(GOLDEN / "inputs", folder, dirs_exist_ok=True)
    (folder / "out").mkdir()
    outputs = [
        f"--output=out/result.{suffix}" for suffix in (*suffixes, *more_suffixes) if suffix != "csv"
    ]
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
    """The cells of every sheet except the first, "About", which holds only sentences."""
    sheets = []
    for sheet in openpyxl.load_workbook(path).worksheets[1:]:
        columns = (
            f"  {json.dumps(title)}: {json.dumps(cells, ensure_ascii=False)}"
            for title, *cells in sheet.iter_cols(values_only=True)
        )
        sheets.append(f"{json.dumps(sheet.title)}: {{\n" + ",\n".join(columns) + "\n}")
    return "{\n" + ",\n".join(sheets) + "\n}\n"
