"""The partial quotients that all numbers of an interval share, by halving Euclid's algorithm.

Quotients that come from leading bits are only guesses. They stand once the remainders of the
whole numbers are in order (docs/proofs/arithmetic.md, "Continued fractions").
"""

from collections.abc import Iterator
from typing import NamedTuple

from gmpy2 import f_divmod_2exp, mpz

from catalancli.arithmetic.backend import power, sums_of_products
from catalancli.arithmetic.radix import Numeral
from catalancli.digits.integers import decimal
from catalancli.errors import CannotRunError

_LEAF_BITS = 400
_MARGIN_BITS = 24
_LINES_AT_ONCE = 1 << 16

Quotients = list[int | mpz]


class _Remainder(NamedTuple):
    """size = u·a + v·b, for the a and b at which Euclid's algorithm began."""

    size: mpz
    u: mpz
    v: mpz

    def plus(self, factor: int | mpz, other: "_Remainder") -> "_Remainder":
        size, u, v = other
        return _Remainder(self.size + factor * size, self.u + factor * u, self.v + factor * v)


_Pair = tuple[_Remainder, _Remainder]


def _start(a: mpz, b: mpz) -> _Pair:
    return _Remainder(a, mpz(1), mpz(0)), _Remainder(b, mpz(0), mpz(1))


def _in_order(x: _Remainder, y: _Remainder, quotients: Quotients) -> _Pair:
    """Takes back the last steps, as far as they were wrong."""
    while not x.size > y.size > 0:
        x, y = y.plus(quotients.pop(), x), x
    return x, y


def _descend(a: mpz, b: mpz, drop: int, quotients: Quotients) -> _Pair:
    """Euclid's steps from a > b > 0, until a has lost nearly `drop` bits. It adds the quotients."""
    floor = a.bit_length() - drop
    if b.bit_length() <= floor:
        return _start(a, b)
    if (shift := floor - drop - _MARGIN_BITS) > _MARGIN_BITS:
        (high_a, low_a), (high_b, low_b) = f_divmod_2exp(a, shift), f_divmod_2exp(b, shift)
        if high_a == high_b:
            return _start(a, b)
        x, y = _descend(high_a, high_b, drop, quotients)
        operands = [*x[1:], *y[1:], low_a, low_b]
        low_x, low_y = sums_of_products(operands, [[(0, 4), (1, 5)], [(2, 4), (3, 5)]])
        x = x._replace(size=(x.size << shift) + low_x)
        y = y._replace(size=(y.size << shift) + low_y)
        return _in_order(x, y, quotients)
    if drop <= _LEAF_BITS:
        return _in_order(*_step_by_step(a, b, drop, quotients), quotients)
    x, y = _descend(a, b, drop // 2, quotients)
    # One plain step passes a quotient that is too long for either half.
    if y.size.bit_length() <= floor or not (z := x.plus(-(quotient := x.size // y.size), y)).size:
        return x, y
    quotients.append(quotient)
    p, q = _descend(y.size, z.size, y.size.bit_length() - floor, quotients)
    products = [[(i, j), (i + 1, j + 2)] for i in (0, 2) for j in (4, 5)]
    factors = sums_of_products([*p[1:], *q[1:], *y[1:], *z[1:]], products)
    return _Remainder(p.size, *factors[:2]), _Remainder(q.size, *factors[2:])


def _step_by_step(a: mpz, b: mpz, drop: int, quotients: Quotients) -> _Pair:
    """`_descend` with one division a step: each remainder carries its u and v in its low bits."""
    width = drop + 3
    x, y = (a << 2 * width) + (1 << width), (b << 2 * width) + 1
    floor, found = mpz(1) << x.bit_length() - drop, []
    while y >= floor:
        x, (quotient, y) = y, divmod(x, y)
        found.append(quotient)
    quotients += map(int, found)

    def unpacked(z: mpz) -> _Remainder:
        half = 1 << width - 1
        z, v = f_divmod_2exp(z + half, width)
        size, u = f_divmod_2exp(z + half, width)
        return _Remainder(size, u - half, v - half)

    return unpacked(x), unpacked(y)


def shared_quotients(closed: mpz, open_end: mpz, denominator: mpz) -> Quotients:
    """The partial quotients of all x/denominator, for x from `closed` to short of `open_end`."""
    quotients: Quotients = []
    whole, b = divmod(closed, denominator)
    ends = [(closed, denominator), (open_end, denominator)]
    if b and 0 < open_end - whole * denominator < denominator:
        quotients.append(whole)
        x, y = _descend(denominator, b, denominator.bit_length() // 2, quotients)
        # The other end has the same u and v. Its remainders must be in order too.
        gap = open_end - closed
        while not x.size + gap * x.v > y.size + gap * y.v > 0:
            x, y = y.plus(quotients.pop(), x), x
        ends = [(x.size, y.size), (x.size + gap * x.v, y.size + gap * y.v)]
    (a, b), (c, d) = ends
    while b and d:
        quotient, rest = divmod(a, b)
        if not 0 <= (other := c - quotient * d) <= d:
            break
        quotients.append(quotient)
        a, b, c, d = b, rest, d, other
    return quotients


def proved_quotients(number: Numeral, base: int, nearest: bool) -> Quotients:
    """The partial quotients of every number that is truncated or rounded to these places."""
    twice, sign = 2 * mpz(number.whole + number.places, base), -1 if number.negative else 1
    closed = sign * (twice - nearest)
    if quotients := shared_quotients(
        closed, closed + 2 * sign, 2 * power(base, len(number.places))
    ):
        return quotients
    raise CannotRunError("these places do not even prove the whole part; ask for more digits")


def quotient_lines(quotients: Quotients) -> Iterator[str]:
    for start in range(0, len(quotients), _LINES_AT_ONCE):
        some = quotients[start : start + _LINES_AT_ONCE]
        yield "\n".join([str(x) if type(x) is int else decimal(mpz(x)) for x in some]) + "\n"
