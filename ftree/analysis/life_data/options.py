"""The options of `fit`, and their checks."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import NamedTuple, get_args

from ftree.analysis.common.options import NumberOption, Options, options_to_repeat
from ftree.domain.dates import DateOrder
from ftree.domain.quantities import HOURS_A_YEAR, to_period
from ftree.engines.lifedata.groups import Settings
from ftree.engines.lifedata.model_data import DataLaw
from ftree.messages import Message, Names, Option, UsageError
from ftree.readers.loading import Source

_DEFAULT_CONFIDENCE = 0.9
_DEFAULT_GAMMA = 90


class FitOptions(NamedTuple):
    """The keyword arguments of `fit`, in the same order."""

    start: date | str | None
    end: date | str | None
    units: int | Mapping[str, int] | None
    aged: bool
    group: str | Iterable[str] | None
    sheets: str | Iterable[str]
    columns: Mapping[str, str] | None
    codes: Source | Iterable[Source]
    date_order: DateOrder | None
    skip_bad: bool
    confidence: NumberOption
    gamma: NumberOption
    service_time: float | str | None
    data_law: DataLaw | None

    def to_repeat(self) -> Options:
        """Return the options that a report repeats, in the form of the command line."""
        options = dict(options_to_repeat(self))
        if "sheets" in options:
            options["sheet"] = options.pop("sheets")
        for keyword, flag in (("units", "units"), ("columns", "column")):
            if isinstance(pairs := options.get(keyword), Mapping):
                del options[keyword]
                options[flag] = [f"{key}={value}".removeprefix("=") for key, value in pairs.items()]
        return options

    def settings(self) -> Settings:
        """Check the options that need no journal, and return those that the fitting uses."""
        confidence = _DEFAULT_CONFIDENCE if self.confidence is None else self.confidence
        if not 0.5 <= confidence < 1:
            raise UsageError(
                Message(
                    "The confidence must be from 0.5 to below 1, not {value:g}.", value=confidence
                )
            )
        gamma = _DEFAULT_GAMMA if self.gamma is None else self.gamma
        if not 1 < gamma < 100:
            raise UsageError(
                Message(
                    "Gamma is a percentage between 1 and 100, such as 90, not {value:g}.",
                    value=gamma,
                )
            )
        service_time = HOURS_A_YEAR if self.service_time is None else to_period(self.service_time)
        for value, choices in ((self.date_order, DateOrder), (self.data_law, DataLaw)):
            if value and value not in get_args(choices):
                raise UsageError(
                    Message(
                        '"{value}" is not one of {choices}.',
                        value=str(value),
                        choices=Names(get_args(choices)),
                    )
                )
        return Settings(confidence, gamma / 100, service_time, self.aged)

    def refuse_those_for_dates(self) -> None:
        """Raise an error if an option is given that only a dated journal can use."""
        values = self.start, self.end, self.units, self.date_order
        if self.aged or any(value is not None for value in values):
            raise UsageError(
                Message(
                    "This journal holds durations, so a period, a number of units, a date order "
                    "and {aged} would do nothing. If it has dates too, {option} uses them.",
                    aged=Option("aged", True),
                    option=Option("column", "time=none"),
                )
            )
