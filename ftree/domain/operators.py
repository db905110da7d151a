"""One record for each Open-PSA operator, law and deviate: the arguments that it takes.

Readers use these records to count arguments, the evaluator to check them, and the sampler to clip
them. This module does not import numpy, so that a model can be read without it.
"""

import math
from enum import Enum, auto
from typing import Any, Literal, NamedTuple, TypeAlias

from ftree.messages import Message

# How far inside an open end of a range a clipped value is put.
_GAP_ABOVE_LOW_END = 1e-300
_GAP_BELOW_HIGH_END = 1e-16


class Range(NamedTuple):
    """The values that an argument may have. `rule` is a sentence that states them."""

    low: float
    high: float
    rule: Message
    includes_low: bool = True
    includes_high: bool = True

    def excludes(self, values: Any) -> Any:
        """Return whether a number, or each number of an array, is outside. NaN is not outside."""
        too_low = values < self.low if self.includes_low else values <= self.low
        too_high = values > self.high if self.includes_high else values >= self.high
        return too_low | too_high

    @property
    def clip_limits(self) -> tuple[float, float]:
        """The least and the greatest value that a sample is clipped to. Both are in the range."""
        low = self.low if self.includes_low else self.low + _GAP_ABOVE_LOW_END
        high = self.high if self.includes_high else self.high - _GAP_BELOW_HIGH_END
        return low, high


NOT_NEGATIVE = Range(0, math.inf, Message("It must not be negative."))
POSITIVE = Range(0, math.inf, Message("It must be above 0."), includes_low=False)
AT_LEAST_ONE = Range(1, math.inf, Message("It must be at least 1."))
PROBABILITY = Range(0, 1, Message("It must be from 0 to 1."))
OPEN_UNIT_INTERVAL = Range(
    0, 1, Message("It must be between 0 and 1."), includes_low=False, includes_high=False
)


class Role(Enum):
    """What an argument means. No form has two arguments with the same role."""

    # The arguments of laws.
    TIME = auto()
    FAILURE_RATE = auto()
    REPAIR_RATE = auto()
    PROBABILITY_ON_DEMAND = auto()
    TIME_SHIFT = auto()
    TEST_INTERVAL = auto()
    FIRST_TEST = auto()
    FAILURE_RATE_IN_TEST = auto()
    TEST_FAILURE_PROBABILITY = auto()
    TEST_DURATION = auto()
    AVAILABLE_IN_TEST = auto()
    TEST_COVERAGE = auto()
    BAD_RESTART_PROBABILITY = auto()
    # The arguments of both the Weibull law and the gamma deviate.
    SCALE = auto()
    SHAPE = auto()
    # The arguments of deviates.
    LOWER_BOUND = auto()
    UPPER_BOUND = auto()
    MEAN = auto()
    STANDARD_DEVIATION = auto()
    ERROR_FACTOR = auto()
    CONFIDENCE_LEVEL = auto()
    LOG_MEAN = auto()
    LOG_STANDARD_DEVIATION = auto()
    ALPHA = auto()
    BETA = auto()


class Argument(NamedTuple):
    """One argument of a law or deviate.

    `allowed` is None if any number will do. `dimension` is None unless the value depends on the
    unit of time.
    """

    role: Role
    label: Message
    allowed: Range | None = None
    dimension: Literal["time", "rate"] | None = None


# The arguments of one way to call a law or deviate, in order.
Form: TypeAlias = tuple[Argument, ...]


class Operator(NamedTuple):
    """An operation that an expression can use.

    `arities` lists the numbers of arguments that it takes, and is empty if it takes one or more.
    A law or deviate has one of the `forms` for each arity. `means_repair` says that a part with
    this law can return to service, so that its probability is an unavailability and not the
    complement of a reliability.
    """

    name: str
    kind: Literal["function", "law", "deviate"]
    arities: tuple[int, ...]
    forms: tuple[Form, ...] = ()
    means_repair: bool = False

    def accepts(self, count: int) -> bool:
        """Return whether the operator takes this number of arguments."""
        return count in self.arities if self.arities else count >= 1


def _functions(names: str, *arities: int) -> list[Operator]:
    return [Operator(name, "function", arities) for name in names.split()]


def _law(name: str, *forms: Form, means_repair: bool = False) -> Operator:
    return Operator(name, "law", tuple(map(len, forms)), forms, means_repair)


def _deviate(name: str, *forms: Form) -> Operator:
    return Operator(name, "deviate", tuple(map(len, forms)), forms)


_TIME = Argument(Role.TIME, Message("time"), NOT_NEGATIVE, "time")
_FAILURE_RATE = Argument(Role.FAILURE_RATE, Message("failure rate"), NOT_NEGATIVE, "rate")
_REPAIR_RATE = Argument(Role.REPAIR_RATE, Message("repair rate"), NOT_NEGATIVE, "rate")
_ON_DEMAND = Argument(Role.PROBABILITY_ON_DEMAND, Message("probability on demand"), PROBABILITY)
_TEST_INTERVAL = Argument(Role.TEST_INTERVAL, Message("test interval"), POSITIVE, "time")
_FIRST_TEST = Argument(Role.FIRST_TEST, Message("time of the first test"), NOT_NEGATIVE, "time")
_SHAPE = Argument(Role.SHAPE, Message("shape"), POSITIVE)

_WEIBULL = (
    Argument(Role.SCALE, Message("scale"), POSITIVE, "time"),
    _SHAPE,
    Argument(Role.TIME_SHIFT, Message("time shift"), NOT_NEGATIVE, "time"),
    _TIME,
)
_FULL_PERIODIC_TEST = (
    _FAILURE_RATE,
    Argument(Role.FAILURE_RATE_IN_TEST, Message("failure rate in a test"), NOT_NEGATIVE, "rate"),
    _REPAIR_RATE,
    _TEST_INTERVAL,
    _FIRST_TEST,
    Argument(
        Role.TEST_FAILURE_PROBABILITY,
        Message("probability that a test breaks the part"),
        PROBABILITY,
    ),
    Argument(Role.TEST_DURATION, Message("test duration"), NOT_NEGATIVE, "time"),
    Argument(Role.AVAILABLE_IN_TEST, Message("availability in a test")),
    Argument(Role.TEST_COVERAGE, Message("test coverage"), PROBABILITY),
    Argument(Role.BAD_RESTART_PROBABILITY, Message("probability of a bad restart"), PROBABILITY),
    _TIME,
)
_UNIFORM = (
    Argument(Role.LOWER_BOUND, Message("lower bound")),
    Argument(Role.UPPER_BOUND, Message("upper bound")),
)
_NORMAL = (
    Argument(Role.MEAN, Message("mean")),
    Argument(Role.STANDARD_DEVIATION, Message("standard deviation"), NOT_NEGATIVE),
)
_LOGNORMAL_BY_ERROR_FACTOR = (
    Argument(Role.MEAN, Message("mean"), POSITIVE),
    Argument(Role.ERROR_FACTOR, Message("error factor"), AT_LEAST_ONE),
    Argument(Role.CONFIDENCE_LEVEL, Message("confidence level"), OPEN_UNIT_INTERVAL),
)
_LOGNORMAL_BY_LOGARITHM = (
    Argument(Role.LOG_MEAN, Message("mean of the logarithm")),
    Argument(
        Role.LOG_STANDARD_DEVIATION, Message("standard deviation of the logarithm"), NOT_NEGATIVE
    ),
)
_GAMMA = (_SHAPE, Argument(Role.SCALE, Message("scale"), POSITIVE))
_BETA = (
    Argument(Role.ALPHA, Message("alpha"), POSITIVE),
    Argument(Role.BETA, Message("beta"), POSITIVE),
)

# Every operator of Open-PSA, by the name of its element.
OPERATORS = {
    operator.name: operator
    for operator in (
        *_functions("pi", 0),
        *_functions("ite", 3),
        *_functions("neg abs acos asin atan cos cosh exp log log10", 1),
        *_functions("sin sinh tan tanh sqrt ceil floor not", 1),
        *_functions("mod pow eq df lt gt leq geq", 2),
        *_functions("add sub mul div min max mean and or"),
        # Its arguments are a condition and a value for each case, and then the default value.
        *_functions("switch"),
        # Its arguments are the lower bound, and then an upper bound and a value for each bin.
        _deviate("histogram"),
        _law("exponential", (_FAILURE_RATE, _TIME)),
        _law("GLM", (_ON_DEMAND, _FAILURE_RATE, _REPAIR_RATE, _TIME), means_repair=True),
        _law("Weibull", _WEIBULL),
        _law(
            "periodic-test",
            (_FAILURE_RATE, _TEST_INTERVAL, _FIRST_TEST, _TIME),
            (_FAILURE_RATE, _REPAIR_RATE, _TEST_INTERVAL, _FIRST_TEST, _TIME),
            _FULL_PERIODIC_TEST,
            means_repair=True,
        ),
        _deviate("uniform-deviate", _UNIFORM),
        _deviate("normal-deviate", _NORMAL),
        _deviate("lognormal-deviate", _LOGNORMAL_BY_ERROR_FACTOR, _LOGNORMAL_BY_LOGARITHM),
        _deviate("gamma-deviate", _GAMMA),
        _deviate("beta-deviate", _BETA),
    )
}

# The laws of a block whose elements depend on one another. No file format has them.
STANDBY_GROUP = "standby group"
REPAIR_GROUP = "repair group"
GROUP_LAWS = frozenset({STANDBY_GROUP, REPAIR_GROUP})

# The operations that ask which path of an event tree was taken. They have no arguments.
EVENT_TREE_TESTS = ("test-initiating-event", "test-functional-event")

LAWS = frozenset(name for name, operator in OPERATORS.items() if operator.kind == "law")
DEVIATES = frozenset(name for name, operator in OPERATORS.items() if operator.kind == "deviate")
# Every law under which a failed part can return to service.
REPAIR_LAWS = frozenset({REPAIR_GROUP, *(name for name in LAWS if OPERATORS[name].means_repair)})

_FORMS = {
    (name, len(form)): form for name, operator in OPERATORS.items() for form in operator.forms
}


def form_of(name: str, count: int) -> Form:
    """Return the arguments of the law or deviate that is called with `count` arguments.

    The result is empty for any other operation.
    """
    return _FORMS.get((name, count), ())


def positions_of(name: str, count: int) -> dict[Role, int]:
    """Return the position of each role among the `count` arguments of a law or deviate.

    >>> positions_of("GLM", 4)[Role.REPAIR_RATE]
    2
    """
    return {argument.role: position for position, argument in enumerate(form_of(name, count))}
