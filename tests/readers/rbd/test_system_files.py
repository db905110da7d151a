"""The system file, as people write it, with their mistakes."""

import random

import pytest
from pytest import approx

import ftree
from ftree.readers.examples import example_bytes

START = """mission_time = "100 h"
[elements]
a = { failure_rate = 1e-3 }
b = { failure_rate = 1e-3 }
"""


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
@pytest.mark.parametrize("name", ["s.toml", "s.toml.txt"])
def test_cyrillic_names_and_units_are_read_from_windows_files(save, encoding, name):
    text = """mission_time = "1 г"
[elements]
насос-1 = { failure_rate = "0,5 /y", label = "Главный насос # 1" }
[elements.задвижка]
mtbf = "2 года"
[blocks.узел]
series = ["насос-1", "задвижка"]
"""
    data = text.replace('"1 г"', '"365 сут"').replace("\n", "\r\n").encode(encoding)
    model = ftree.load(save(data, name))
    assert ftree.analyze(model).reliability == approx(0.36787944)
    assert model.basic_events["задвижка"].location.line == 4


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("c = { failure_rat = 1 }", 5, 'Did you mean "failure_rate"'),
        ("c = { failure_rate = -1 }", 5, "not negative"),
        ("c = { reliability = 99 }", 5, "from 0 to 1"),
        ("c = { reliability = nan }", 5, "from 0 to 1"),
        ("c = { reliability = 0,9 }", 5, "decimals with a point"),
        ("c = { mtbf = 5 y }", 5, "needs quotation marks"),
        ('c = { failure_rate = "5 y" }', 5, "is a time"),
        ("c = { reliability = 0.9, mtbf = 5 }", 5, "only one of"),
        ("c = { reliability = 0.9, mttr = 5 }", 5, "needs a failure_rate"),
        ('c = { life = { law = "erlang", shape = 1.5, rate = 1 } }', 5, "whole number"),
        ("a = { reliability = 1 }", 5, "defined twice"),
        ('[blocks.s]\nseries = [\n"a",\n"bb"]', 8, '"bb" is no element or block. Did you mean "b"'),
        (
            '[blocks.s]\nseries = ["a", "t"]\n[blocks.t]\nparallel = ["b", "s"]',
            5,
            "contains itself",
        ),
        ('[blocks.s]\nparallel = ["a", "b"]\nneed = 3', 7, "needs 3, and has only 2"),
        (
            '[blocks.s]\nseries = ["a", "b"]\nstandby = 0',
            7,
            'not a key here. The block has "series"',
        ),
        ('[blocks.s]\nparallel = ["a", "b"]\nstandby = "warm"', 7, "share of the working rate"),
        ('[blocks.s]\nparallel = ["a", "b"]\ncrews = 1', 5, "has no repair_rate"),
        ('[blocks.s]\nlinks = [["in", "x", "a"], ["y", "out", "b"]]', 5, "no way through"),
        ('[blocks.s]\nlinks = [["in", "out", "a"], ["in", "ot", "b"]]', 5, "dead end"),
        ('[blocks.s]\nlinks = [["in", "a"]]', 6, "must be like"),
        (
            '[blocks.g]\nparallel = ["a", "b"]\nstandby = 0\n[blocks.s]\nseries = ["g", "a"]',
            5,
            '"a" is also used elsewhere',
        ),
        (
            'c = { reliability = 0.9 }\n[blocks.s]\nparallel = ["a", "b", "c"]\nstandby = 0',
            6,
            'needs a failure_rate, mtbf or life for "c"',
        ),
        (
            '[blocks.s]\nparallel = ["a", "b"]\nstandby = 0\ncoverage = 0.9',
            5,
            "only for a hot pair",
        ),
        ('[blocks.s]\nup = ["x"]\ndown = ["y"]\ntransitions = [["x", "y", -1]]', 8, "not negative"),
        ('[blocks.s]\nseries = ["a"]\n[blocks.t]\nseries = ["b"]', None, "is the whole system"),
    ],
)
def test_an_error_is_located(save, text, line, cause):
    with pytest.raises(ftree.ModelError) as raised:
        ftree.load(save(START + text, "s.toml"))
    (problem,) = raised.value.problems
    assert (cause in problem.message, problem.location) == (True, ("s.toml", line)), problem


def test_what_is_not_used_is_named(save):
    model = ftree.load(save(START + '[blocks.s]\nseries = ["a"]', "s.toml"))
    assert str(model.warnings[0]) == 's.toml:4: "s" does not use "b".'


@pytest.mark.parametrize("name", ["bridge", "duplex-computer", "erlang-standby", "four-groups"])
def test_a_mutated_file_gives_a_result_or_a_clear_error(run, save, name):
    rng = random.Random(name)
    words = example_bytes(name).decode().partition("\nlabel")[2].split(" ")
    for _ in range(40):
        mutated = list(words)
        mutated[rng.randrange(2, len(mutated))] = rng.choice(
            [*words, "0", "1e999", "[]", "{}", "true", '""']
        )
        file = save("label" + " ".join(mutated), "s.toml")
        for command in ("analyze", "availability"):
            assert run(command, file).status in (0, 1, 2, 3)
