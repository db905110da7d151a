"""TRANSITIONAL."""
from ftree.analysis.common.snapshot import Snapshot
from ftree.analysis.diagrams.draw import Drawing, Kind, scheme_of
from ftree.messages import FtreeError, LimitError
from ..report.blocks import Diagram, Report
def tree_block(report: Report, key: str, title: str, drawing: Drawing, share: int = 1) -> Diagram:
    return Diagram(key, title, drawing, share)
def scheme_block(
    report: Report, key: str, title: str, moment: Snapshot, kind: Kind, stops: bool | None = None
) -> Diagram | None:
    """A block diagram or state graph, if the model has one that is small enough."""
    try:
        return tree_block(report, key, title, scheme_of(moment, kind, stops=stops), 3)
    except FtreeError as error:
        report.left_out += [f"{title}: {error}."] * isinstance(error, LimitError)
        return None
