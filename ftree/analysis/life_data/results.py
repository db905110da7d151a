"""What `fit` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ftree.analysis.common.options import Options
from ftree.domain.model import Model
from ftree.engines.lifedata.model_data import DataLaw, fitted_model
from ftree.engines.lifedata.results import GroupFit
from ftree.engines.lifedata.samples import Period
from ftree.messages import Joined, Message, Names, Problem
from ftree.registry import Displayed


class Rows(NamedTuple):
    """The numbers of a journal's rows. `set_aside` counts the unused rows by the reason."""

    read: int
    used: int
    set_aside: Mapping[str, int]


class Share(NamedTuple):
    """The failures that have the value `name` in the column `by`, and their hours of downtime."""

    by: str
    name: str
    failures: int
    downtime: float


@dataclass(frozen=True, kw_only=True)
class Fit(Displayed):
    """The failure laws and the reliability indicators of each group of a journal.

    `result["door"]` gives one group. Times are in hours. Exported as XML, the result is Open-PSA
    data that `load(..., data=...)` takes.

    Attributes
    ----------
    groups : tuple
        For each group: its `failures`, `suspensions`, `mtbf`, `mttr`, the ranked `fits` of the
        laws, the name of the `best` law, and more.
    rows : tuple
        The numbers of rows that were `read` and `used`, and of those `set_aside` for each reason.
    period : tuple or None
        The `start` and the `end` of the observation. It is None for a journal of durations.
    aged : bool
        Whether the units had an unknown age at the start of the period.
    confidence : float
        The confidence level of the intervals.
    gamma : float
        The percentage of the units that survive the gamma-percent life.
    service_time : float
        The time over which the efficiency retention is averaged.
    pareto : tuple
        The failures and the downtime of each element and of each cause, the most frequent first.
    notes : tuple of str
        The notes above the journal's header.
    warnings : tuple of str
        The assumptions that were made, and the limits of the figures.
    data_law : str
        The kind of law that an export as model data writes.
    files : tuple of str
        The files of the journal.
    checksums : mapping
        The SHA-256 checksum of each file that was read.
    options : mapping
        The options of the call, so that a report can repeat them.

    Examples
    --------
    >>> import ftree
    >>> result = ftree.fit("example:coke-journal")
    >>> [group.name for group in result.groups][:3], result["A1"].units
    (['A1', 'A3', 'A5'], 65)
    """

    groups: tuple[GroupFit, ...]
    rows: Rows
    period: Period | None
    aged: bool
    confidence: float
    gamma: float
    service_time: float
    pareto: tuple[Share, ...] = field(repr=False)
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    data_law: DataLaw
    files: tuple[str, ...]
    checksums: Mapping[str, str] = field(repr=False)
    options: Options = field(repr=False)

    def __getitem__(self, name: str) -> GroupFit:
        return {group.name: group for group in self.groups}[name]

    def as_model_data(self) -> tuple[Model, list[Problem]]:
        """Return the fitted laws as the basic events of a model.

        Returns
        -------
        model : Model
            A basic event for each group, with the law that `data_law` asks for.
        warnings : list
            The cases in which that law differs from the best law of the group.

        Examples
        --------
        >>> import ftree
        >>> model, warnings = ftree.fit("example:coke-journal").as_model_data()
        >>> "A5" in model.basic_events
        True
        """
        origin = Message(
            "The laws of {groups} are fitted to {files}.",
            groups=Names(group.name for group in self.groups),
            files=Joined(self.files),
        )
        return fitted_model(self.groups, self.data_law, (origin.english(), *self.notes))
