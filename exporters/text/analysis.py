"""TRANSITIONAL."""
from collections.abc import Iterator
from ftree.domain.model import Model
from ftree.engines.boolean.cut_sets import MinimalSets
from ..report.formatting import percent, probability, set_members
from .page import Page
def set_table(page: Page, model: Model, sets: MinimalSets, known: bool, listed: int | None) -> None:
    """`known` says whether the sets have probabilities."""
    if listed == 0 or not sets.count:
        return
    with_shares = known and sets.kind != "path set"

    def rows() -> Iterator[list[str]]:
        for rank, found in enumerate(sets.first(listed), 1):
            members = set_members(found) or "(the empty set)"
            if len(found.events) == found.order == 1:
                members = f"{members:<4}  {model.basic_events[found.events[0]].label}"
            numbers = [probability(found.probability)] * known + [
                percent(found.share)
            ] * with_shares
            yield [str(rank), *numbers, members]

    page.line()
    page.table(["Rank", *["Probability"] * known, *["Share"] * with_shares, "<Events"], rows())
    if listed is not None and sets.count > listed:
        first = "most probable" if known else "smallest"
        page.line(f"  These are the {listed:,} {first}. For more, use --list N or --list all.")


