"""Numbers, times and sizes as people type them."""

import math
import re

from ftree.messages import UsageError

HOURS_A_YEAR = 8760.0

_NUMBER = r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?"
_QUANTITY = re.compile(rf"({_NUMBER})\s*([^\W\d]*)\.?")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_SECONDS = {
    name: seconds
    for names, seconds in (
        ("s sec second seconds с сек", 1),
        ("min minute minutes мин хв", 60),
        # "год" is left out: it is an hour in Ukrainian and a year in Russian.
        ("h hr hour hours ч час часа часов годин", 3600),
        ("d day days сут дн діб", 86_400),
        ("y yr year years г года лет р рік роки років", 31_536_000),
    )
    for name in names.split()
}


def parse_number(text: str) -> float:
    """Read a finite number, with a decimal point or a decimal comma."""
    plain = text.strip().replace("−", "-")
    if not re.fullmatch(_NUMBER, plain):
        raise UsageError(f'"{text}" is not a number')
    if _THOUSANDS.fullmatch(plain):
        readings = f"{plain.replace(',', '.')} or {plain.replace(',', '')}"
        raise UsageError(f'"{text}" could mean {readings}; write one of those')
    number = float(plain.replace(",", "."))
    if math.isinf(number):
        raise UsageError(f'"{text}" is too large a number')
    if number == 0 and re.match(r"[^eE]*[1-9]", plain):
        raise UsageError(f'"{text}" is too small a number; the smallest is about 1e-308')
    return number


def parse_share(text: str) -> float:
    """A number, or a percentage."""
    bare = text.strip().removesuffix("%")
    return parse_number(text) if "%" not in text else float(f"{parse_number(bare) / 100:.15g}")


def _seconds(value: float | str, bare: int) -> tuple[float, int]:
    if isinstance(value, str):
        match = _QUANTITY.fullmatch(value.strip())
        if not match or (match[2] and match[2].lower() not in _SECONDS):
            raise UsageError(f'"{value}" is not a time; write, say, 42, 42h, 90min, 30d or 5y')
        number, unit = parse_number(match[1]), _SECONDS.get(match[2].lower(), bare)
    else:
        number, unit = float(value), bare
    if not 0 <= number * unit < math.inf:
        raise UsageError(f"a time must be finite and not negative, and {value} is not")
    return number, unit


def to_hours(value: float | str) -> float:
    """A time in hours. A bare number is in hours already."""
    number, unit = _seconds(value, 3600)
    return number * (unit // 3600) if unit >= 3600 else number / (3600 // unit)


def to_seconds(value: float | str) -> float:
    """A time in seconds. A bare number is in seconds already."""
    number, unit = _seconds(value, 1)
    return number * unit


def to_bytes(value: int | str) -> int:
    """A size such as 500MB or 4G, in powers of 1,024. An int is in bytes already."""
    size = value
    if isinstance(size, str):
        match = re.fullmatch(rf"({_NUMBER})\s*([kmgt])i?b?", size.strip().lower())
        if not match:
            raise UsageError(f'"{value}" is not a size; write, say, 500MB or 4GB')
        size = int(parse_number(match[1]) * 1024 ** ("kmgt".index(match[2]) + 1))
    if not 0 < size < 2**62:
        raise UsageError(f"a size must be above zero and within reason, and {value} is not")
    return size


def to_period(value: float | str) -> float:
    """A time in hours that is above zero."""
    if (hours := to_hours(value)) == 0:
        raise UsageError(f"a period must be above zero, and {value} is not")
    return hours
