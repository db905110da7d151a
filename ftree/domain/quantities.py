"""Reads numbers, times and sizes as people type them."""

import math
import re

from ftree.messages import Message, UsageError

HOURS_A_YEAR = 8760.0

_SECONDS_AN_HOUR = 3600
# The kernel counts bytes in 64 bits.
_SIZE_LIMIT = 2**62
_SIZE_PREFIXES = "kmgt"

_NUMBER = r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?"
_NUMBER_WITH_UNIT = re.compile(rf"({_NUMBER})\s*([^\W\d]*)\.?")
# In a number such as 1,500 the comma may be a decimal comma or a thousands separator.
_AMBIGUOUS_COMMA = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_SECONDS_PER_UNIT = {
    name: seconds
    for names, seconds in (
        ("s sec second seconds с сек", 1),
        ("min minute minutes мин хв", 60),
        # "год" is left out: it is an hour in Ukrainian and a year in Russian.
        ("h hr hour hours ч час часа часов годин", _SECONDS_AN_HOUR),
        ("d day days сут дн діб", 86_400),
        ("y yr year years г года лет р рік роки років", 31_536_000),
    )
    for name in names.split()
}


def parse_number(text: str) -> float:
    """Read a finite number that has a decimal point or a decimal comma."""
    digits = text.strip().replace("−", "-")
    if not re.fullmatch(_NUMBER, digits):
        raise UsageError(Message('"{text}" is not a number.', text=text))
    if _AMBIGUOUS_COMMA.fullmatch(digits):
        raise UsageError(
            Message(
                '"{text}" could mean {decimal} or {whole}. Write one of those.',
                text=text,
                decimal=digits.replace(",", "."),
                whole=digits.replace(",", ""),
            )
        )
    number = float(digits.replace(",", "."))
    if math.isinf(number):
        raise UsageError(Message('The number "{text}" is too large.', text=text))
    if number == 0 and re.match(r"[^eE]*[1-9]", digits):
        raise UsageError(
            Message('The number "{text}" is too small. The smallest is about 1e-308.', text=text)
        )
    return number


def parse_share(text: str) -> float:
    """Read a number, or a percentage such as "5%"."""
    if "%" not in text:
        return parse_number(text)
    percent = parse_number(text.strip().removesuffix("%"))
    # Rounding to 15 digits removes the error of the division, so that 1.1% equals 0.011.
    return float(f"{percent / 100:.15g}")


def to_hours(value: float | str) -> float:
    """Return a time in hours. A bare number is in hours already."""
    number, unit_seconds = _parse_time(value, _SECONDS_AN_HOUR)
    # One operation with a whole number rounds only once.
    if unit_seconds >= _SECONDS_AN_HOUR:
        return number * (unit_seconds // _SECONDS_AN_HOUR)
    return number / (_SECONDS_AN_HOUR // unit_seconds)


def to_seconds(value: float | str) -> float:
    """Return a time in seconds. A bare number is in seconds already."""
    number, unit_seconds = _parse_time(value, 1)
    return number * unit_seconds


def to_period(value: float | str) -> float:
    """Return a time in hours, which must be above zero."""
    hours = to_hours(value)
    if hours == 0:
        raise UsageError(Message("A period must be above zero, but it is {value}.", value=value))
    return hours


def to_bytes(value: int | str) -> int:
    """Return the bytes in a size such as 500MB or 4G, in powers of 1,024. An int is in bytes."""
    size = _parse_size(value) if isinstance(value, str) else value
    if not 0 < size < _SIZE_LIMIT:
        raise UsageError(
            Message(
                "A size must be above zero and below 2^62 bytes, but it is {value}.", value=value
            )
        )
    return size


def _parse_time(value: float | str, default_unit_seconds: int) -> tuple[float, int]:
    """Return the number in a time, and the seconds in its unit."""
    if isinstance(value, str):
        match = _NUMBER_WITH_UNIT.fullmatch(value.strip())
        if not match or (match[2] and match[2].lower() not in _SECONDS_PER_UNIT):
            raise UsageError(
                Message(
                    '"{text}" is not a time. Write, for example, 42, 42h, 90min, 30d or 5y.',
                    text=value,
                )
            )
        number = parse_number(match[1])
        unit_seconds = _SECONDS_PER_UNIT.get(match[2].lower(), default_unit_seconds)
    else:
        try:
            number, unit_seconds = float(value), default_unit_seconds
        except OverflowError:
            raise UsageError(Message("The time is too large.")) from None
    if not 0 <= number * unit_seconds < math.inf:
        raise UsageError(
            Message("A time must be finite and not negative, but it is {value}.", value=value)
        )
    return number, unit_seconds


def _parse_size(text: str) -> int:
    match = re.fullmatch(rf"({_NUMBER})\s*([{_SIZE_PREFIXES}])i?b?", text.strip().lower())
    if not match:
        raise UsageError(
            Message('"{text}" is not a size. Write, for example, 500MB or 4GB.', text=text)
        )
    size = parse_number(match[1]) * 1024 ** (_SIZE_PREFIXES.index(match[2]) + 1)
    # The product may be infinite. `to_bytes` refuses a size at either of these ends.
    return int(min(max(size, 0), _SIZE_LIMIT))
