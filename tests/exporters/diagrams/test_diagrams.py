"""Each diagram means its tree, is legible, and keeps names as text."""

import io
import itertools

import pygraphviz
import pypdf
import pytest
from lxml import etree
from matplotlib.textpath import TextPath

import ftree
from ftree import BasicEvent, Gate
from ftree.analysis.diagrams.drawing import nodes_under
from ftree.exporters.diagrams.lettering import text_width
from ftree.exporters.diagrams.page_frame import pages_of, sheets_of
from ftree.exporters.diagrams.primitives import TextLine
from support.reports import MODEL, SHOWN, exported, exported_bytes
from support.trees import Tree

COKE = ftree.load("example:coke")


def svg_texts(data):
    return [text.text.strip() for text in etree.fromstring(data).iter("{*}text")]


def named(drawing):
    return {node.name: node for s in drawing.sections for node in nodes_under(s.roots) if node.name}


def test_names_stay_text():
    drawing = ftree.draw(MODEL)
    assert {*SHOWN, "@top", "</svg>"} <= set(svg_texts(exported_bytes(drawing, "svg")))
    rendered = pygraphviz.AGraph(string=exported(drawing, "dot")).draw(format="svg", prog="dot")
    assert {*SHOWN, "@top", "</svg>"} <= set(svg_texts(rendered))
    text = pypdf.PdfReader(io.BytesIO(exported_bytes(drawing, "pdf"))).pages[0].extract_text()
    assert all(name in text for name in SHOWN)


def wide(count):
    label = "Отказ привода механизма съёма двери коксовой стороны"
    return ftree.build(
        ftree.at_least(3, *(BasicEvent(f"e{i}", 0.1, label=label) for i in range(count)))
    )


def assert_well_laid_out(drawing):
    sheets = sheets_of(drawing, 1000)
    for page in sheets.pages:
        areas = [shape.area for shape in page.shapes if shape.area]
        assert all(
            -0.1 < a < c < page.width + 0.1 and -0.1 < b < d < page.height + 0.1
            for a, b, c, d in areas
        )
        for (a, b, c, d), (e, f, g, h) in itertools.combinations(areas, 2):
            assert c <= e or g <= a or d <= f or h <= b
        for shape in page.shapes:
            if shape.link is not None and shape.name:
                assert shape.name in {
                    s.name for s in sheets.pages[shape.link].shapes if s.link is None
                }
    drawn = {shape.name for page in sheets.pages for shape in page.shapes if shape.link is None}
    assert drawn >= named(drawing).keys()
    scales = [part.scale for page in pages_of(drawing, 1000, "PDF", False) for part in page.parts]
    assert min(scales) >= 0.85 - 1e-9


@pytest.mark.parametrize("paper", ["A4", "A3"])
@pytest.mark.parametrize(
    "model", [COKE, ftree.load("example:coke-modernised"), wide(20), wide(300)]
)
def test_everything_is_drawn_legibly_and_nothing_overlaps(model, paper):
    assert_well_laid_out(ftree.draw(model, paper=paper))


def test_a_deep_chain_is_split_into_pages():
    gate = BasicEvent("last", 0.1)
    for index in range(1200):
        gate = Gate(f"g{index}", gate | BasicEvent(f"e{index}", 0.1))
    assert_well_laid_out(ftree.draw(ftree.build(gate)))
    with pytest.raises(ftree.LimitError, match="20 pages"):
        exported_bytes(ftree.draw(ftree.build(gate)), "png")


def holds(node, failed):
    """A drawn node's meaning, read from its symbol."""
    if node.kind != "gate":
        return node.name in failed if node.state is None else node.state
    inputs = [holds(used, failed) for used in node.inputs]
    count, (least, _, most) = sum(inputs), node.vote.partition("/")[0].partition("–")
    if least:
        return int(least) <= count <= int(most or count)
    plain = {"and": all(inputs), "or": any(inputs), "xor": count % 2 == 1, None: inputs[0]}
    negated = {"nand": "and", "nor": "or", "iff": "xor", "not": None}
    return (
        not plain[negated[node.connective]]
        if node.connective in negated
        else plain[node.connective]
    )


@pytest.mark.parametrize("seed", range(40))
def test_each_kind_of_picture_means_the_tree(load, seed):
    tree = Tree.random(seed, negation=True, events=6)
    model = load(tree.xml())
    drawings = [ftree.draw(model, top="top", kind=kind) for kind in ("fault", "success", "bdd")]
    fault_tree, success, bdd = (drawing.sections[0].roots[0] for drawing in drawings)
    for failed, top_occurs in tree.table.items():
        assert holds(fault_tree, failed) == top_occurs != holds(success, set(tree.events) - failed)
        node = bdd.inputs[0]
        while node.kind == "test":
            node = node.inputs[node.name in failed]
        assert node.state == top_occurs
    expected = tree.probability()
    assert (fault_tree.probability, success.probability) == pytest.approx((expected, 1 - expected))
    assert_well_laid_out(drawings[0])


def test_text_is_never_wider_than_the_layout_thinks():
    for text in ("Щёлочь и шлюзы, ЖЮФ (Д10)", "WWW mmm @%&", "Coke pusher, item 8", "q = 1.23e-04"):
        assert TextPath((0, 0), text, size=10).get_extents().x1 <= text_width(text, 10)


def test_a_cut_set_lights_its_path_and_nothing_else():
    lit = {
        name for name, node in named(ftree.draw(COKE, highlight="K12")).items() if node.highlights
    }
    assert lit == {"K12", "T6", "T4", "F1", "S2", "S3", "Z"}
    assert "do not cause" in ftree.draw(COKE, top="S1", highlight=["K12"]).warnings[0]


def test_stages_depth_and_colours():
    sections = ftree.draw(COKE, by_stage=True).sections
    assert [s.roots[0].name for s in sections] == ["S1", "S2", "S3", "S4", "S5"]
    shallow = named(ftree.draw(COKE, top="S2", depth=2))
    assert (shallow["F1"].kind, shallow["T4"].kind, "K8" in shallow) == ("gate", "cut off", False)
    for colour, meaning in (("level", "level 3"), ("importance", "high significance")):
        legend = sheets_of(ftree.draw(COKE, colour=colour), 9).legend
        assert meaning in {
            m.text for s in legend.shapes for m in s.marks if isinstance(m, TextLine)
        }


def test_pdf_pages_are_a4_and_their_transfers_are_links():
    reader = pypdf.PdfReader(io.BytesIO(exported_bytes(ftree.draw(COKE, top="S2"), "pdf")))
    assert [round(side) for side in reader.pages[0].mediabox[2:]] == [842, 595]
    links = [link.get_object() for link in reader.pages[0]["/Annots"]]
    targets = [reader.get_page_number(a["/Dest"][0].get_object()) for a in links]
    assert 1 in targets
    assert "illustrative" in reader.pages[1].extract_text()


def test_a_glyph_that_no_font_has_is_reported():
    with pytest.warns(UserWarning, match="No font on this computer has"):
        exported_bytes(ftree.draw(ftree.build(BasicEvent("\U00012000\U00016ad0"))), "png")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--highlight K88", "no basic event"),
        ("--cut-set 75", "cut sets is 74"),
        ("--by-stage --top S1", "--by-stage draws the top event of every stage"),
        ("--kind bdd --depth 2", "no gates to cut off"),
        ("--paper a3", "does nothing in DOT"),
    ],
)
def test_a_wrong_call(run, words, cause):
    done = run("draw", "example:coke", *words.split())
    assert (done.status, cause in done.err) == (2, True)


def test_dot_is_the_default_and_a_large_bdd_is_refused(run):
    assert run("draw", "example:coke", "--by-stage").out.count("subgraph cluster") == 5
    with pytest.raises(ftree.LimitError, match="150 nodes"):
        ftree.draw(wide(300), kind="bdd")
