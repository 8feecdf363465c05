"""Integers of any length in decimal."""

from functools import cache

import gmpy2
from gmpy2 import mpz

from catalancli.arithmetic.backend import multiply, power

# GMP converts with the GIL held, which past this length would keep Ctrl-C waiting.
_DIRECT_DIGITS = 500_000
_without_gil = gmpy2.context(allow_release_gil=True)


def decimal(value: mpz) -> str:
    if value.num_digits() <= _DIRECT_DIGITS:
        return value.digits()

    @cache
    def ten_to(places: int) -> mpz:
        return power(5, places) << places

    def padded(part: mpz, places: int) -> str:
        if places <= _DIRECT_DIGITS:
            return part.digits().zfill(places)
        low = places // 2
        leading = _without_gil.floor_div(part, ten_to(low))
        return padded(leading, places - low) + padded(part - multiply(leading, ten_to(low)), low)

    return "-" * (value < 0) + padded(abs(value), value.num_digits()).lstrip("0")
