"""The arguments of every Open-PSA operator, law and deviate."""

from typing import NamedTuple


class Argument(NamedTuple):
    meaning: str
    # "not negative", "above 0", "at least 1", "from 0 to 1", "between 0 and 1", or None.
    must_be: str | None = None


_RATE = Argument("failure rate", "not negative")
_REPAIR = Argument("repair rate", "not negative")
_TIME = Argument("time", "not negative")
_INTERVAL = Argument("test interval", "above 0")
_FIRST = Argument("time of the first test", "not negative")


def _chance(meaning: str) -> Argument:
    return Argument(meaning, "from 0 to 1")


# The forms of each law and deviate.
FORMS: dict[str, list[tuple[Argument, ...]]] = {
    "exponential": [(_RATE, _TIME)],
    "GLM": [(_chance("probability on demand"), _RATE, _REPAIR, _TIME)],
    "Weibull": [
        (
            Argument("scale", "above 0"),
            Argument("shape", "above 0"),
            Argument("time shift", "not negative"),
            _TIME,
        )
    ],
    "periodic-test": [
        (_RATE, _INTERVAL, _FIRST, _TIME),
        (_RATE, _REPAIR, _INTERVAL, _FIRST, _TIME),
        (
            _RATE,
            Argument("failure rate in a test", "not negative"),
            _REPAIR,
            _INTERVAL,
            _FIRST,
            _chance("probability that a test breaks the part"),
            Argument("test duration", "not negative"),
            Argument("availability in a test"),
            _chance("test coverage"),
            _chance("probability of a bad restart"),
            _TIME,
        ),
    ],
    "uniform-deviate": [(Argument("lower bound"), Argument("upper bound"))],
    "normal-deviate": [(Argument("mean"), Argument("standard deviation", "not negative"))],
    "lognormal-deviate": [
        (
            Argument("mean", "above 0"),
            Argument("error factor", "at least 1"),
            Argument("level", "between 0 and 1"),
        ),
        (Argument("mean of the logarithm"), Argument("its standard deviation", "not negative")),
    ],
    "gamma-deviate": [(Argument("shape", "above 0"), Argument("scale", "above 0"))],
    "beta-deviate": [(Argument("alpha", "above 0"), Argument("beta", "above 0"))],
}

DEVIATES = (*(name for name in FORMS if name.endswith("-deviate")), "histogram")
# The laws of a block whose elements depend on one another. No file format has them.
GROUPS = ("standby group", "repair group")
TESTS = ("test-initiating-event", "test-functional-event")
_UNARY = "neg abs acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor not"
_BINARY = "mod pow eq df lt gt leq geq"
_ANY = "add sub mul div min max mean and or switch histogram"

# How many arguments each operation takes; an empty tuple means one or more.
# A switch holds condition, value, ..., default; a histogram holds start, end, value, end, ....
ARITIES: dict[str, tuple[int, ...]] = {
    "pi": (0,),
    "ite": (3,),
    **dict.fromkeys(_UNARY.split(), (1,)),
    **dict.fromkeys(_BINARY.split(), (2,)),
    **dict.fromkeys(_ANY.split(), ()),
    **{name: tuple(map(len, forms)) for name, forms in FORMS.items()},
}
