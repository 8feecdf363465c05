"""Where the bursts end. Any choice gives a true ball; these give short series."""

from collections.abc import Iterator
from typing import TypeAlias

from gmpy2 import f_mod_2exp, mpz

from catalancli.arithmetic.backend import sums_of_products
from catalancli.arithmetic.ball import Ball

Direction: TypeAlias = tuple[mpz, mpz]
"""The angle of the Gaussian integer p + iq."""

_GROWTH = 5
"""Each burst multiplies the correct bits by about so much."""

_LAST_TERMS = 20
"""Once so few terms are enough, the rest of an argument is not worth cutting."""

_EUCLID_BITS = 256


def accuracies(first: int, bits: int) -> list[int]:
    """Numbers of bits that grow evenly from `first` to the share of `bits` that ends the bursts."""
    last, count = max(first, bits // _LAST_TERMS), 0
    while first * _GROWTH**count * 1.5 < last:
        count += 1
    return [round(first * (last / first) ** (j / count)) for j in range(count)] + [last]


def pieces(x: Ball, bits: int, twin: bool) -> Iterator[Ball]:
    """Exact balls of growing length that add up to the center of x, for 0 ≤ x < 1."""
    rest = x.mid
    for point in [*accuracies(19 if twin else 24, bits), -x.exp]:
        dropped = max(0, -x.exp - point)
        piece, rest = rest >> dropped, f_mod_2exp(rest, dropped)
        if piece:
            zeros = piece.bit_scan1()
            yield Ball(piece >> zeros, 0, x.exp + dropped + zeros)


def directions(x: Ball, y: Ball, goals: list[int], twin: bool) -> list[Direction]:
    """For each goal, a short direction within about 2^−goal of x + iy, unless the last one is."""
    top = max(z.magnitude() for z in (x, y) if not z.is_zero())
    found: list[Direction] = []
    for goal in goals:
        a, b = (z.in_units(top - goal - 32).mid for z in (x, y))
        if twin:  # it aims to one side, and so meets none of the same directions
            a, b = a - (b >> goal - 2), b + (a >> goal - 2)
        if (direction := _convergent(a, b, goal)) not in found[-1:]:
            found.append(direction)
    return found


def _convergent(x: mpz, y: mpz, goal: int) -> Direction:
    """A direction within about 2^−goal of x + iy, from the continued fraction of x/y."""
    length = max(x.bit_length(), y.bit_length())
    u, a, b, v, c, d = _euclid(x, y, goal // 2 - 2)
    while v and v.bit_length() + goal + 2 > length + max(c.bit_length(), d.bit_length()):
        n = u // v
        u, a, b, v, c, d = v, c, d, u - n * v, a - n * c, b - n * d
    return (d, -c) if d * x > c * y else (-d, c)


def _euclid(u: mpz, v: mpz, bits: int) -> list[mpz]:
    """Two remainders, each with its cofactors, of which the second is so many bits shorter."""
    a, b, c, d = map(mpz, (1, 0, 0, 1))
    stop = max(u.bit_length(), v.bit_length()) - bits
    while v and v.bit_length() > stop:
        n = u // v
        u, a, b, v, c, d = v, c, d, u - n * v, a - n * c, b - n * d
        if (
            v.bit_length() > stop
            and (ahead := min(u.bit_length() - stop, bits // 2)) > _EUCLID_BITS
        ):
            # The leading bits settle the next quotients.
            dropped = max(0, u.bit_length() - 2 * ahead - 16)
            rows = _euclid(u >> dropped, v >> dropped, ahead)
            sums = [[(row + 1, 6 + j), (row + 2, 9 + j)] for row in (0, 3) for j in range(3)]
            u, a, b, v, c, d = sums_of_products([*rows, u, a, b, v, c, d], sums)
    return [u, a, b, v, c, d]


def between(first: Direction, second: Direction) -> Direction:
    """The second times the conjugate of the first: their dot product, and their determinant."""
    sums = [[(0, 2), (1, 3)], [(0, 3), (4, 2)]]
    dot, determinant = sums_of_products([*first, *second, -first[1]], sums)
    return dot, determinant
