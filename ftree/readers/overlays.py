"""Block diagrams and data tables, which are laid over the model that the other files define."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from ftree.domain.model import Model
from ftree.domain.transforms.overrides import DataRow, apply_data

from .problem_log import ProblemLog

if TYPE_CHECKING:
    from .block_diagrams import BlockDiagram


class Overlays:
    """Applies the block diagrams and then the tables, so that a later file overrides an earlier.

    A `position` is the place of a file in the list of model files followed by data files.
    """

    def __init__(self, log: ProblemLog) -> None:
        self._log = log
        self._diagrams: list[tuple[BlockDiagram, int, bool]] = []
        self._tables: list[tuple[Sequence[DataRow], int]] = []

    def add_block_diagram(self, diagram: "BlockDiagram", position: int, is_data: bool) -> None:
        """Keep a block diagram for `apply_to`."""
        self._diagrams.append((diagram, position, is_data))

    def add_rows(self, rows: Sequence[DataRow], position: int) -> None:
        """Keep the rows of one file for `apply_to`."""
        if rows:
            self._tables.append((rows, position))

    @property
    def has_block_diagram(self) -> bool:
        """Whether any file holds a block diagram."""
        return bool(self._diagrams)

    @property
    def has_rows(self) -> bool:
        """Whether any file holds rows of data."""
        return bool(self._tables)

    @property
    def system_names(self) -> set[str]:
        """The names of the elements and blocks, to which data may give laws too."""
        return {name for diagram, _, _ in self._diagrams for name in diagram.names}

    def apply_to(self, model: Model, overridden_at: Mapping[str, int]) -> Model:
        """Return the model with the overlays. Raise ModelError if a block diagram does not fit.

        `overridden_at` has, for each name, the position of the last data file that gave it a law.
        """
        law_positions = dict(overridden_at)
        for diagram, position, is_data in self._diagrams:
            from .block_diagrams import merge_block_diagram

            overridden = {name for name in diagram.names if law_positions.get(name, 0) > position}
            model, problems = merge_block_diagram(model, diagram, is_data, overridden)
            self._log.extend(problems)
            if is_data:
                law_positions |= dict.fromkeys(diagram.names - overridden, position)
        for rows, position in self._tables:
            rows_in_force = [
                row.without_law() if law_positions.get(row.name, 0) > position else row
                for row in rows
            ]
            model, problems = apply_data(model, rows_in_force)
            self._log.extend(problems)
        return model
