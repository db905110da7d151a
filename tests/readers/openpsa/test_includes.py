"""<include> and XInclude, which read only files in the model's folder."""

import os

import pytest

import ftree
from support.xml import document, event, gate, ref

XINCLUDE = (
    '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="{}" '
    'xpointer="xpointer(/opsa-mef/*)"/>'
)


@pytest.fixture
def save_model(save, tmp_path):
    """Return a function that saves a model with some includes, beside the files to include."""
    (tmp_path / "plant" / "the data").mkdir(parents=True)
    save(document(event("a", 0.25)), "plant/the data/a.xml")
    save(document(event("a", 0.25)), "outside.xml")
    return lambda *lines: save(document(*lines, gate("top", ref("a"))), "plant/model.xml")


@pytest.mark.parametrize(
    "line",
    [
        '<include file="the data/a.xml"/>' * 2,
        '<include file="the data\\a.xml"/>',
        XINCLUDE.format("the%20data/a.xml"),
    ],
)
def test_a_file_is_included_once_and_never_overwritten(save_model, line):
    model = ftree.load(save_model(line), "plant/the data/a.xml")
    assert ftree.analyze(model).probability == 0.25
    with pytest.raises(ftree.UsageError, match="is an input"):
        ftree.export(ftree.load(save_model(line)), "plant/the data/a.xml")


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("../outside.xml", "own folder"),
        ("file:outside.xml", "own folder"),
        ("link.xml", "own folder"),
        ("absent.xml", "no such file"),
        ("model.xml", "form a cycle"),
    ],
)
def test_a_wrong_include_gives_one_located_error(save_model, file, cause):
    path = save_model(f'<include file="{file}"/>')
    if file == "link.xml":
        try:
            os.symlink(os.path.abspath("outside.xml"), "plant/link.xml")
        except OSError:
            pytest.skip("this account cannot make a symbolic link")
    with pytest.raises(ftree.ModelError, match=rf"^plant/model\.xml:2: .*{cause}[^\n]*$"):
        ftree.load(path)
