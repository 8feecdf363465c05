"""Putting a series in its lowest terms, after Gosper's normal form.

Linear factors of R and Q that differ by a whole step telescope in the product Π R(j)/Q(j).
What is left of them moves into P. Proof: docs/proofs/series.md, "Lowest terms".
"""

import math

from gmpy2 import mpq

from catalancli.series.polynomials import Polynomial, Product, over_linear, times_linear
from catalancli.series.series import Series

Linear = tuple[int, int]


def lowest_terms(series: Series) -> tuple[mpq, Series]:
    """A factor, and a series of no higher degree whose sum times the factor is the same."""
    assert isinstance(series.q, Product) and isinstance(series.r, Product)
    (q_constant, below), (r_constant, above) = primitive(series.q), primitive(series.r)
    factor, p = mpq(1), series.p
    # The largest factor of R and the least of Q leave the fewest denominators behind.
    for top in sorted(above, key=lambda linear: -linear[1]):
        partners = [low for low in below if low[0] == top[0] and (top[1] - low[1]) % top[0] == 0]
        if not partners:
            continue
        low = min(partners)
        moved = _telescoped(p, top, low, series.start)
        if moved and len(moved[1]) <= len(below):
            factor, p = factor * moved[0], moved[1]
            above.remove(top)
            below.remove(low)
    common, content = math.gcd(q_constant, r_constant), math.gcd(*p)
    return factor * content / common, series._replace(
        p=tuple(coefficient // content for coefficient in p),
        q=Product(q_constant // common, tuple(below)),
        r=Product(r_constant // common, tuple(above)),
    )


def primitive(product: Product) -> tuple[int, list[Linear]]:
    """The constant and the factors, once each factor has coprime coefficients."""
    contents = [math.gcd(*linear) for linear in product.factors]
    factors = [(a // c, b // c) for (a, b), c in zip(product.factors, contents, strict=True)]
    return product.constant * math.prod(contents), factors


def _telescoped(
    p: Polynomial, top: Linear, low: Linear, start: int
) -> tuple[mpq, Polynomial] | None:
    """P(k)·Π_{j<k} top(j) / Π_{j≤k} low(j) as a number times a polynomial, if it is one."""
    slope, factor = top[0], mpq(1)
    for offset in range(low[1] + slope, top[1], slope):
        p = times_linear(p, slope, offset)
    for offset in range(top[1], low[1] + 1, slope):
        if not (quotient := over_linear(p, slope, offset)):
            return None
        p = quotient
    for offset in range(min(top[1], low[1]), max(top[1], low[1]), slope):
        factor *= mpq(slope * start + offset) ** (1 if top[1] < low[1] else -1)
    return factor, p
