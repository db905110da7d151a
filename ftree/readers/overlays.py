"""Block diagrams and rows of data, which are laid over the model that the other files define."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from ftree.domain.model import Model
from ftree.domain.transforms.data.overrides import apply_data, overridden_data
from ftree.domain.transforms.data.rows import DataRow
from ftree.domain.transforms.values import GROUP_RECORD

from .problem_log import ProblemLog

if TYPE_CHECKING:
    from .block_diagrams import BlockDiagram


class _File(NamedTuple):
    position: int
    rows: Sequence[DataRow]
    is_data: bool


class Overlays:
    """Applies the block diagrams and then the rows, so that a later file overrides an earlier.

    A `position` is the place of a file in the list of model files followed by data files.
    """

    def __init__(self, log: ProblemLog) -> None:
        self._log = log
        self._diagrams: list[tuple[BlockDiagram, int, bool]] = []
        self._files: list[_File] = []

    def add_block_diagram(self, diagram: "BlockDiagram", position: int, is_data: bool) -> None:
        """Keep a block diagram for `apply_to`."""
        self._diagrams.append((diagram, position, is_data))

    def add_rows(self, rows: Sequence[DataRow], position: int, is_data: bool) -> None:
        """Keep the rows of one file for `apply_to`."""
        if rows:
            self._files.append(_File(position, rows, is_data))

    @property
    def has_rows(self) -> bool:
        """Whether any file holds rows of data."""
        return bool(self._files)

    @property
    def system_names(self) -> set[str]:
        """The names of the elements and blocks, to which data may give laws too."""
        return {name for diagram, _, _ in self._diagrams for name in diagram.names}

    def apply_to(self, model: Model) -> Model:
        """Return the model with the overlays. Raise ModelError if a block diagram does not fit."""
        files = list(self._files)
        # For each name, the position of the last data file whose blocks have replaced it.
        replaced_at: dict[str, int] = {}
        for diagram, position, is_data in self._diagrams:
            from .block_diagrams import merge_block_diagram, merge_data_diagram

            if is_data:
                model, rows, problems = merge_data_diagram(model, diagram)
                files.append(_File(position, rows, is_data))
                replaced_at |= dict.fromkeys(diagram.names - {row.name for row in rows}, position)
            else:
                model, problems = merge_block_diagram(model, diagram, is_data)
            self._log.extend(problems)
        if any(GROUP_RECORD in event.attributes for event in model.basic_events.values()):
            from ftree.domain.transforms.group_records import with_recorded_groups

            model, problems = with_recorded_groups(model)
            self._log.extend(problems)
        rows_of_data = []
        for file in sorted(files, key=lambda file: file.position):
            rows = [
                row.without_law()
                if row.kind != "parameter" and replaced_at.get(row.name, 0) > file.position
                else row
                for row in file.rows
            ]
            model, problems = apply_data(model, rows)
            self._log.extend(problems)
            if file.is_data:
                rows_of_data += rows
        if rows_of_data:
            self._log.extend(overridden_data(model, rows_of_data))
        return model
