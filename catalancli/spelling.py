"""Numbers as people type them, and figures as people read them."""

import math
import re
from collections.abc import Collection
from contextlib import suppress

from gmpy2 import mpq, mpz

from catalancli.errors import InputError

_SUFFIXES = {"k": 3, "m": 6, "b": 9, "g": 9}
_LARGEST_COUNT_DIGITS = 100
_LARGEST_EXPONENT = 100_000


def parse_count(text: str) -> int:
    """A whole number such as 1000000, 1,000,000, 1_000_000, 1e6, 10^6, 2.5m or 500k."""
    value = _count(text.strip().lower())
    if value is None or value.denominator != 1:
        raise InputError(f"{text!r} is not a count; write it like 1000000, 1e6, 10^6 or 1M")
    if value > 10**_LARGEST_COUNT_DIGITS:
        raise InputError(f"{text!r} is too large for a count")
    return int(value.numerator)


def parse_integer(text: str) -> int:
    """A count with a sign, such as -7 or -1e6."""
    spelled = _with_hyphens(text)
    with suppress(ValueError):
        return int(spelled)
    with suppress(InputError):
        return -parse_count(spelled[1:]) if spelled.startswith("-") else parse_count(spelled)
    raise InputError(f"{text!r} is not a whole number; write it like 16 or -7")


def _with_hyphens(text: str) -> str:
    """Numbers that are copied from a paper have a true minus sign."""
    return text.strip().replace("\N{MINUS SIGN}", "-")


def _count(text: str) -> mpq | None:
    if re.fullmatch(r"\d+|[1-9]\d{0,2}(,\d{3})+|[1-9]\d{0,2}(_\d{3})+", text, re.ASCII):
        return mpq(mpz(re.sub("[,_]", "", text), 10))
    if match := re.fullmatch(r"(\d+)\^(\d{1,4})", text, re.ASCII):
        return mpq(mpz(match[1], 10) ** int(match[2]))
    if match := re.fullmatch(r"(\d+)(?:\.(\d+))?(?:e\+?(\d{1,4})|([kmbg]))", text, re.ASCII):
        exponent = _SUFFIXES[match[4]] if match[4] else int(match[3])
        return _decimal(match[1], match[2] or "", exponent)
    return None


def _decimal(whole: str, places: str, exponent: int) -> mpq:
    return mpz(whole + places, 10) * mpq(10) ** (exponent - len(places))


def parse_rational(text: str) -> mpq:
    """The exact value of a rational such as 1/12, 0.05, -3 or 1e-9."""
    spelled = _with_hyphens(text)
    sign = -1 if spelled.startswith("-") else 1
    if match := re.fullmatch(r"[+-]?(\d+) */ *(\d+)", spelled, re.ASCII):
        if not mpz(match[2], 10):
            raise InputError(f"{text!r} divides by zero; give a rational such as 1/12")
        return sign * mpq(mpz(match[1], 10), mpz(match[2], 10))
    decimal = r"[+-]?(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,18}))?"
    if match := re.fullmatch(decimal, spelled, re.ASCII):
        exponent = int(match[3] or 0)
        if abs(exponent) > _LARGEST_EXPONENT:
            raise InputError(f"the exponent of {text!r} is past the limit of {_LARGEST_EXPONENT:,}")
        return sign * _decimal(match[1], match[2] or "", exponent)
    raise InputError(f"{text!r} is not a rational number; write it like 1/12, 0.05 or 3")


def printable(text: str) -> str:
    """What a user wrote must not steer the terminal, or start a line of its own."""
    return "".join(x if x.isprintable() else "\N{REPLACEMENT CHARACTER}" for x in text)


def abridged(text: str, length: int) -> str:
    """The text on one line of at most so many characters."""
    line = " ".join(text.split())
    return line if len(line) <= length else line[: length - 1] + "…"


def nearest_hint(name: str, names: Collection[str]) -> str:
    """The end of a message about an unknown name."""
    from difflib import get_close_matches

    return "".join(f"; did you mean {near!r}?" for near in get_close_matches(name[:30], names, 1))


def subscript(number: int) -> str:
    return str(number).translate(str.maketrans("-0123456789", "₋₀₁₂₃₄₅₆₇₈₉"))


def spell_count(count: int) -> str:
    if count < 10**12:
        return f"{count:,}"
    exponent, fraction = divmod(math.log10(count), 1)
    return f"{10**fraction:.1f}e{exponent:.0f}"


def spell_bytes(size: float) -> str:
    return _in_units(size, {"bytes": 1, "kB": 1e3, "MB": 1e6, "GB": 1e9, "TB": 1e12})


def spell_seconds(seconds: float) -> str:
    day = 86400
    return _in_units(seconds, {"s": 1, "min": 60, "h": 3600, "days": day, "years": 365.25 * day})


def _in_units(amount: float, units: dict[str, float]) -> str:
    fitting = [unit for unit, size in units.items() if amount >= 1.5 * size]
    unit = fitting[-1] if fitting else next(iter(units))
    amount /= units[unit]
    return f"{amount:,.0f} {unit}" if 10 <= amount < 1e6 else f"{amount:.2g} {unit}"
