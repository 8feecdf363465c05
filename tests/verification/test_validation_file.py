import hashlib
import io
from functools import cache

import mpmath
import pytest

import catalancli
from catalancli.errors import InputError

PRIME = 2**61 - 1


@cache
def places(count, base=10):
    with mpmath.workdps(2 * count):
        return format(int(mpmath.catalan * base**count), "d" if base == 10 else "x")


def changed(digits, place):
    return digits[: place - 1] + "01"[digits[place - 1] == "0"] + digits[place:]


def verify(data):
    return catalancli.verify(io.BytesIO(data))


def validation_lines():
    decimal, hexadecimal = places(1100), places(831, 16)
    digest = hashlib.sha256(decimal[1000:].encode()).hexdigest()
    decimal = decimal[:1000]

    def counts(digits, base):
        return ",".join(str(digits.count(f"{digit:x}")) for digit in range(base))

    return [
        "Benchmark Validation File",
        "Decimal Digits:        1,000",
        "Hexadecimal Digits:    831",
        "Last Decimal Digits:",
        f"{decimal[900:920]} {decimal[920:950]}  :  950",
        f"{decimal[950:]}  :  1,000",
        "",
        "Last Hexadecimal Digits:",
        f"{hexadecimal[750:800]}  :  800",
        hexadecimal[800:],
        "",
        f"SHA256-dec(1,001 - 1,100): {digest}",
        f"Dec Counts: {{{counts(decimal, 10)}}}",
        f"Hex Counts: {{{counts(hexadecimal, 16)}}}",
        f"Dec Hash: Floor(|x| * 10^dec) mod (2^61 - 1) = {int(decimal) % PRIME}",
        f"Hex Hash: Floor(|x| * 16^hex) mod (2^61 - 1) = {int(hexadecimal, 16) % PRIME}",
    ]


def test_a_validation_file():
    found = verify("\r\n".join(validation_lines()).encode("utf-8-sig"))
    assert (found.places, found.first_mismatch) == (1000, None)
    without = [*validation_lines()[:2], "Hexadecimal Digits: Disabled", *validation_lines()[3:7]]
    assert verify("\n".join(without).encode())


@pytest.mark.parametrize(
    ("line", "column", "place"),
    [(5, 3, 903), (6, 50, 1000), (9, 1, 751), (10, 31, 831), (12, 40, 1001)]
    + [(line, 14 if line < 15 else 55, 1) for line in (13, 14, 15, 16)],
)
def test_a_validation_file_with_one_digit_changed(line, column, place):
    lines = validation_lines()
    lines[line - 1] = changed(lines[line - 1], column)
    found = verify("\n".join(lines).encode())
    assert (found.line, found.first_mismatch) == (line, place)
    assert f"line {line}:" in str(found)


def test_a_validation_file_that_checks_nothing_does_not_pass():
    with pytest.raises(InputError, match="no last digits"):
        verify("\n".join(validation_lines()[:3]).encode())
