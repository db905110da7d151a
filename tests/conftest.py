"""The fixtures that every test may use."""

import json
from importlib import resources
from types import SimpleNamespace

import jsonschema
import pytest
from hypothesis import settings

import ftree
from ftree.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def save(tmp_path, monkeypatch):
    """Writes a file in a fresh working folder and returns its name."""
    monkeypatch.chdir(tmp_path)

    def write(content, name="model.xml"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    return write


@pytest.fixture
def load(save):
    return lambda content: ftree.load(save(content))


@pytest.fixture
def run(save, capsys):
    """Runs the command line in this process. Any JSON that it prints must fit its schema."""

    def call(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        assert "internal error" not in err
        data = strict_json(out) if out.startswith("{") else None
        return SimpleNamespace(status=status, out=out, err=err, json=data)

    return call


def strict_json(text):
    data = json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))
    name = data["format"].removeprefix("ftree-").partition("/")[0]
    schema = resources.files("ftree.exporters").joinpath(f"schemas/{name}.json").read_text()
    # The published schemas leave room for new keys. Here every key must be in them.
    closed = json.loads(
        schema,
        object_hook=lambda o: o | {"additionalProperties": False} if "required" in o else o,
    )
    jsonschema.validate(data, closed)
    return data
