"""From the three polynomials of a file to a series that the engine can sum, or to its fault."""

from gmpy2 import mpq

from catalancli.errors import CannotRunError, InputError
from catalancli.expressions.sums import series_sum
from catalancli.expressions.tree import MOST_EXACT_BITS, Node, number
from catalancli.series.any_polynomial import AnyPolynomial
from catalancli.series.polynomials import Polynomial, evaluate
from catalancli.series.series import Series
from catalancli.series.splitting import split
from catalancli.series.tails import log2_weight, stop_index

MAX_DEGREE = 64
MAX_GROWTH_BITS = 4_000_000
"""How far the terms may grow before they shrink."""


def given_series(p: Polynomial, q: Polynomial, r: Polynomial) -> Series | mpq:
    """Σ_{k≥1} P(k)/Q(k)·Π_{j<k} R(j)/Q(j), or its sum if it soon ends."""
    p, q, r = map(_trimmed, (p, q, r))
    if not q:
        raise InputError("the series divides by zero, since Q is zero")
    if q[-1] < 0:
        p, q, r = (tuple(-c for c in polynomial) for polynomial in (p, q, r))
    below = AnyPolynomial.factored(q)
    # An R of zero ends the series after one term, as k − 1 does.
    above = AnyPolynomial.factored(r or (-1, 1))
    last = next((k for k in above.whole_roots() if k >= 1), None)
    for k in below.whole_roots():
        if 1 <= k <= (last or k):
            raise InputError(f"the series divides by zero, since Q({k:,}) = 0")
    if not p:
        return mpq(0)
    series = Series(p, below, above, start=1, end=last and last + 1)
    if last and last * max(below.bound(last), above.bound(last)).bit_length() < MOST_EXACT_BITS:
        (t,), denominator, _ = split(series, 1, last + 1)
        return mpq(t, denominator)
    if not last:
        _check_convergence(p, q, r)
    stop = stop_index(series, 64)
    samples = (min(stop, 1 << j) for j in range(1, stop.bit_length() + 1))
    if max(log2_weight(series, k) for k in samples) > MAX_GROWTH_BITS:
        raise InputError(f"the terms grow past the limit of 2^{MAX_GROWTH_BITS:,}")
    return series


def _trimmed(polynomial: Polynomial) -> Polynomial:
    return polynomial[: max((i + 1 for i, c in enumerate(polynomial) if c), default=0)]


def _check_convergence(p: Polynomial, q: Polynomial, r: Polynomial) -> None:
    if (len(r), abs(r[-1])) < (len(q), q[-1]):
        return
    if (len(r), abs(r[-1])) > (len(q), q[-1]):
        raise InputError("the series diverges, since R(k) outgrows Q(k)")
    # By Gauss's test the terms go like k^exponent, with alternating signs if R/Q tends to −1.
    exponent = len(p) - len(q) + (mpq(r[-2], r[-1]) - mpq(q[-2], q[-1]) if len(q) > 1 else 0)
    if exponent >= (-1 if r[-1] > 0 else 0):
        raise InputError(f"the series diverges, since its terms go like k^{exponent}")
    raise CannotRunError(
        f"the series converges too slowly, since its terms shrink only like "
        f"k^{exponent}; R(k)/Q(k) must tend to less than 1 in size"
    )


def given_sum(p: Polynomial, q: Polynomial, r: Polynomial) -> Node:
    series = given_series(p, q, r)
    return summed(series) if isinstance(series, Series) else number(series)


def summed(series: Series) -> Node:
    """The node for the series' sum, with as many leading bits as any other step."""
    return series_sum(series, _leading_zero_bits(series))


def _leading_zero_bits(series: Series) -> int:
    """About the zero bits that lead the first terms of the series."""
    size = max(abs(evaluate(series.p, k)) for k in range(1, len(series.p) + 1))
    return max(0, series.q.at(1).bit_length() - size.bit_length())
