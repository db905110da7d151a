"""UTF-16 and UTF-32 without a byte-order mark, in every text format."""

import pytest

import ftree

MODELS = {
    "m.eq": "Отказ = насос | b\nP(насос) = 0.1\nP(b) = 0.2\n",
    "m.csv": "Name,Type,Inputs,Probability\ntop,OR,насос b,\nнасос,,,0.1\nb,,,0.2\n",
    "m.toml": '[elements]\n"насос" = { mtbf = 100 }\n',
    "m.xml": '<?xml version="1.0" encoding="UTF-32"?><opsa-mef><define-gate name="top">'
    '<basic-event name="насос"/></define-gate><define-basic-event name="насос"/></opsa-mef>',
}


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("name", MODELS)
def test_the_encoding_is_found(save, name, encoding):
    assert "насос" in ftree.load(save(MODELS[name].encode(encoding), name)).basic_events
