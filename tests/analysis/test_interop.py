"""A model as the objects of pyeda and networkx."""

import sys

import networkx as nx
import pytest

import ftree

MODEL = ftree.build(ftree.BasicEvent("a", 0.1) & ftree.BasicEvent("b", 0.1))


def test_a_missing_pyeda_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyeda.inter", None)
    with pytest.raises(ftree.UsageError, match="pip install pyeda"):
        ftree.to_pyeda(MODEL)


def test_to_networkx():
    graph = ftree.to_networkx(ftree.load("example:coke"))
    assert set(graph.successors("T8")) == {"K9", "K10", "K11"}
    assert graph.nodes["T8"]["connective"] == "or"
    assert graph.nodes["K9"]["kind"] == "basic-event"


def test_networkx_can_write_the_graph():
    assert ">and<" in "".join(nx.generate_graphml(ftree.to_networkx(MODEL)))
