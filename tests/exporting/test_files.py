"""A file is written whole or not at all."""

from importlib import import_module

import pytest

import ftree
from support.reports import MODEL


@pytest.mark.parametrize("suffix", ["html", "xlsx", "csv", "svg", "pdf", "png", "dot"])
def test_a_failed_export_leaves_the_file_as_it_was(tmp_path, monkeypatch, suffix):
    calculate = ftree.analyze if suffix in ("html", "xlsx", "csv") else ftree.draw
    result = calculate(MODEL)
    writers = import_module(f"ftree.exporters.{suffix}").WRITERS
    key = type(result) if type(result) in writers else type(result).__name__
    write = writers[key]

    def write_until_the_disk_is_full(*arguments):
        write(*arguments)
        raise OSError(28, "No space left on device")

    monkeypatch.setitem(writers, key, write_until_the_disk_is_full)
    path = tmp_path / f"out.{suffix}"
    path.write_text("old")
    with pytest.raises(ftree.UsageError, match="No space left"):
        ftree.export(result, path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [(path.name, "old")]
