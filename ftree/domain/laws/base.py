"""The base class of all probability distributions."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple

import numpy as np

from ftree.domain.expressions import Expression
from ftree.messages import Message, Text, UsageError

from .arrays import Probabilities, Values, from_hazard

if TYPE_CHECKING:
    from random import Random

# What a number in a system file is: a rate per hour, a time in hours, or a number without a unit.
QuantityKind = Literal["rate", "time", "amount"]
# For each parameter, the keys that can give it. A file must have exactly one of them.
FileKeys = tuple[Mapping[str, QuantityKind], ...]
# The estimators are in engines/lifedata/estimates.py. "likelihood" suits any law. The others give
# fixed parameters: a rate; a Rayleigh sigma; the mean, deviation, skewness and excess kurtosis.
FitMethod = Literal["constant-rate", "squared-lives", "likelihood", "moments"]

_MOST_NEGATIVE_LIVES = 0.01


class Phases(NamedTuple):
    """A `number` of exponential phases in a row, each with the same `rate`."""

    number: int
    rate: float


class LifeSummary(NamedTuple):
    """The statistics of life data from which a search for the maximum likelihood starts."""

    # The total operating time, divided by the number of failures.
    mtbf: float
    # The mean of the failure times, and the mean and standard deviation of their logarithms.
    mean: float
    log_mean: float
    log_deviation: float


class SearchSpace(NamedTuple):
    """The coordinates in which the maximum likelihood is searched.

    There is one coordinate for each parameter. It is the logarithm of the parameter, or the
    parameter itself if that is a location.
    """

    start: list[float]
    # A large step along each coordinate.
    steps: list[float]
    # The positions of the parameters that are locations.
    locations: tuple[int, ...] = ()
    # If other coordinates suit the search better: the matrix that turns them into those above.
    mixing: list[list[float]] | None = None


class ParameterError(UsageError):
    """A system file gives a value that a law cannot take. `keys` says which line to report."""

    def __init__(self, description: Text, *keys: str) -> None:
        super().__init__(description)
        self.keys = keys


class Distribution(ABC):
    """The distribution of a life, of a repair time or of an uncertain value. Times are in hours.

    A subclass is a frozen dataclass whose fields are the parameters. They may be arrays. It sets
    `name` and defines `log_survival`, `log_density`, `quantile` and `mean`. Everything else has a
    default, which a subclass replaces if it has a faster or more precise formula.

    A law that sets `file_keys` can be read from a system file, analysed, put in cold standby,
    simulated and written back. A law that sets `fit_method` and `fit_parameters` is fitted to
    journals. For the method "likelihood" it also defines `search_space`.
    """

    # The key of the law in `table.py`.
    name: ClassVar[str]
    # The first key of each parameter is the name of its field, and is the one that is written.
    file_keys: ClassVar[FileKeys] = ()
    fit_method: ClassVar[FitMethod | None] = None
    # The names under which a fit reports the fields, in their order.
    fit_parameters: ClassVar[tuple[str, ...]] = ()
    # Whether the law has a density, as a convolution needs.
    is_continuous: ClassVar[bool] = True

    @abstractmethod
    def log_survival(self, time: Values) -> Values:
        """Return the logarithm of the probability of a value above `time`."""

    @abstractmethod
    def log_density(self, time: Values) -> Values:
        """Return the logarithm of the probability density."""

    @abstractmethod
    def quantile(self, probability: Values) -> Values:
        """Return the value at which the cumulative distribution reaches `probability`."""

    @property
    @abstractmethod
    def mean(self) -> Values:
        """The expected value. It is infinite for a part that never fails."""

    def probabilities(self, time: Values) -> Probabilities:
        """Return the cumulative distribution and the survival, each with all its digits."""
        return from_hazard(self.cumulative_hazard(time))

    def cdf(self, time: Values) -> Values:
        """Return the probability of a value of at most `time`."""
        with np.errstate(all="ignore"):
            return self.probabilities(time)[0]

    def log_cdf(self, time: Values) -> Values:
        """Return the logarithm of the cumulative distribution."""
        with np.errstate(all="ignore"):
            failed, working = self.probabilities(time)
            return np.where(failed < 0.5, np.log(failed), np.log1p(-working))

    def survival(self, time: Values) -> Values:
        """Return the probability of a value above `time`, or 0 where the formula is negative."""
        with np.errstate(all="ignore"):
            return np.asarray(np.nan_to_num(np.exp(self.log_survival(time))))

    def density(self, time: Values) -> Values:
        """Return the probability density, or 0 where the formula is negative."""
        with np.errstate(all="ignore"):
            return np.asarray(np.nan_to_num(np.exp(self.log_density(time))))

    def hazard(self, time: Values) -> Values:
        """Return the failure rate of a part that has survived until `time`."""
        with np.errstate(all="ignore"):
            return np.exp(self.log_density(time) - self.log_survival(time))

    def cumulative_hazard(self, time: Values) -> Values:
        """Return the integral of the hazard up to `time`."""
        return -self.log_survival(time)

    def inverse_survival(self, probability: Values) -> Values:
        """Return the value that is exceeded with this probability."""
        return self.quantile(1 - probability)

    def sampler(self, generator: Random) -> Callable[[], float]:
        """Return a function that draws one value at each call. The parameters must be numbers."""
        return lambda: float(self.quantile(generator.random()))

    def sample(self, generator: Random) -> float:
        """Draw one value. For many values, `sampler` is faster."""
        return self.sampler(generator)()

    @classmethod
    def deviate_quantile(cls, probability: Values, *arguments: Values) -> Values:
        """Return the quantile of the Open-PSA deviate that has this law and these arguments."""
        return cls(*arguments).quantile(probability)

    @property
    def phases(self) -> Phases | None:
        """The exponential phases that stand for the law in a Markov chain, if there are any."""
        return None

    @property
    def is_exponential(self) -> bool:
        """Whether the hazard is constant."""
        return self.phases is not None and self.phases.number == 1

    @property
    def constant_rate(self) -> float:
        """The rate of a law that `is_exponential`."""
        assert self.phases is not None
        return self.phases.rate

    def expression(self) -> Expression | None:
        """Return the cumulative distribution at the mission time, if Open-PSA can express it."""
        return None

    def with_scaled_hazard(self, factor: float) -> Distribution | None:
        """Return the law whose hazard is `factor` times this one's, if it is of the same kind."""
        return None

    @property
    def weibull_parameters(self) -> tuple[float, float] | None:
        """The shape and the scale, if this law of ageing is a Weibull law without a shift."""
        return None

    @property
    def fits_system_file(self) -> bool:
        """Whether the `file_keys` can state all the parameters."""
        return bool(self.file_keys)

    @classmethod
    def from_file(cls, values: Mapping[str, float]) -> Distribution:
        """Return the law that a system file gives by one key of each entry of `file_keys`.

        It raises `ParameterError` if a value is out of range.
        """
        return cls(**values)

    def file_values(self) -> dict[str, float]:
        """Return the keys and values from which `from_file` makes the same law."""
        first_keys = (next(iter(keys)) for keys in self.file_keys)
        return {key: getattr(self, key) for key in first_keys}

    @classmethod
    def search_space(cls, lives: LifeSummary) -> SearchSpace:
        """Return where and how to search for the parameters of maximum likelihood."""
        raise NotImplementedError

    def flaw(self) -> Message | None:
        """Return why these fitted parameters are not fit for a life, or None if they are."""
        if self.survival(np.zeros(1))[0] < 1 - _MOST_NEGATIVE_LIVES:
            return Message("over 1% of its lives are negative")
        return None


def require_in_range(key: str, value: float, least: float, most: float) -> None:
    """Raise `ParameterError` unless the value of a key of a system file is in the range."""
    if not least <= value <= most:
        raise ParameterError(
            Message(
                "The {key} {value:g} is not within reason. It must be from {least:g} to {most:g}.",
                key=key,
                value=value,
                least=least,
                most=most,
            )
        )
