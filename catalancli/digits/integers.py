"""Integers of any length in decimal."""

from gmpy2 import mpz

from catalancli.arithmetic.ball import BOUND_BITS, Ball
from catalancli.arithmetic.newton import divide
from catalancli.arithmetic.radix import bits_for, expand

# GMP converts with the GIL held, which past this size would keep Ctrl-C waiting.
_DIRECT_BITS = 1 << 21


def decimal(value: mpz) -> str:
    if value.bit_length() < _DIRECT_BITS:
        return value.digits()
    # The digits are the places of (|value| + 1/2)/10^places, which is far from a boundary.
    places = value.num_digits()
    precision = bits_for(places, 10) + 2 * BOUND_BITS
    power = Ball.exact(10).power(places, precision)
    fraction = divide(Ball(2 * abs(value) + 1, 0, -1), power, precision)
    return "-" * (value < 0) + expand(fraction, places).places.lstrip("0")
