"""A drawing as a block that can be panned, zoomed, searched and lit."""

from markupsafe import Markup

from ftree.analysis.common.snapshot import Snapshot
from ftree.analysis.diagrams.draw import Drawing, Kind, scheme_of
from ftree.analysis.diagrams.fault_tree import nodes_under
from ftree.messages import FtreeError, LimitError

from ..diagrams import primitives as scene
from ..diagrams.page_frame import sheets_of
from ..report.blocks import Report, Sheet, Tree
from ..svg import markup

# About 3 MB, shared among the trees of one report.
MOST_PAGES = 90
_PRINTED = 12


def tree_block(report: Report, key: str, title: str, drawing: Drawing, share: int = 1) -> Tree:
    """`share` is the number of trees in the report."""
    sheets = sheets_of(drawing, max(MOST_PAGES // share, 1))
    pages, printed, caption = sheets.pages, max(_PRINTED // share, 1), ""

    def sheet(own: scene.Sheet) -> Sheet:
        return Sheet(own.title, own.width, own.height, Markup(markup(own, bool(drawing.highlight))))

    named = [
        n for s in drawing.sections for n in nodes_under(s.roots) if n.kind == "gate" and n.name
    ]
    if not sheets.complete and not named:
        caption = f"These are the first {len(pages)} pages; `ftree draw` gives them all."
        report.left_out.append(f"{title}: {caption}")
    elif not sheets.complete:
        shown = {shape.name for page in pages for shape in page.shapes}
        caption = (
            f"The {len(pages)} pages show {sum(node.name in shown for node in named):,} of the "
            f"{len(named):,} gates; `ftree draw` gives them all."
        )
        report.left_out.append(f"{title}: {caption}")
    if 0 < (unknown := sum(node.probability is None for node in named)) < len(named):
        report.left_out.append(
            f"{title}: {unknown:,} gates show no probability, for lack of data or because they are "
            "large; `ftree analyze --top` gives any one."
        )
    return Tree(key, title, [sheet(page) for page in pages], sheet(sheets.legend), caption, printed)


def scheme_block(
    report: Report, key: str, title: str, moment: Snapshot, kind: Kind, stops: bool | None = None
) -> Tree | None:
    """A block diagram or state graph, if the model has one that is small enough."""
    try:
        return tree_block(report, key, title, scheme_of(moment, kind, stops=stops), 3)
    except FtreeError as error:
        report.left_out += [f"{title}: {error}."] * isinstance(error, LimitError)
        return None
