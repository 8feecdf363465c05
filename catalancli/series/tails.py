"""How many terms a series needs (a guess), and a bound for the rest (a proof)."""

import math
from bisect import bisect_left
from functools import lru_cache

from gmpy2 import mpq

from catalancli.series.polynomials import Product, evaluate, shifted
from catalancli.series.series import Series

# Floats cannot tell neighbouring terms apart past this index, and nothing sums that far.
_FAR = 1 << 40
# Past this precision, the mere count of a slow series' terms would fill megabytes.
_MOST_SLOW_BITS = 1 << 22
_REACH_UNITS = 1 << 16


def tail_bound(series: Series, stop: int) -> mpq | None:
    """A bound for the terms from `stop` on, or None if they do not yet provably shrink.

    Its unit is scale·growth^(stop − start)·|Π_{j<stop} R(j)/Q(j)|, and stop ≥ 1.
    Proof: docs/proofs/series.md, "Tails".
    """
    if series.slow_tail:
        slope, offset, _ = series.slow_tail
        return (slope * stop + offset) * mpq(abs(evaluate(series.p, stop)), series.q.at(stop))
    if not isinstance(series.q, Product):
        return _bound_for_any_polynomials(series, stop)
    least_q, most_r = series.q.constant, abs(series.r.constant)
    for slope, offset in series.q.factors:
        least_q *= slope * stop + min(offset, 0)
    for slope, offset in series.r.factors:
        most_r *= slope * stop + max(offset, 0)
    margin = least_q - most_r * series.sequence.growth
    if margin <= 0:
        return None
    return evaluate([abs(coefficient) for coefficient in series.p], stop) / margin


def _bound_for_any_polynomials(series: Series, stop: int) -> mpq | None:
    if series.end and stop >= series.end:
        return mpq(0)
    p, q, r = (shifted(f, stop) for f in (series.p, series.q.expanded(), series.r.expanded()))
    if min(q) <= 0 or len(r) > len(q):
        return None
    margin = 1 - max(mpq(abs(above), below) for above, below in zip(r, q, strict=False))
    if margin <= 0:
        return None
    # Rounded up to a short denominator: the powers of a long one take seconds to add.
    reach = mpq(math.ceil(_REACH_UNITS / margin), _REACH_UNITS)
    total = mpq(0)
    for i in reversed(range(len(p))):
        total = (total * (i + 1) + abs(p[i])) * reach
    return total / q[0]


def log2_weight(series: Series, k: int) -> float:
    """About log2 of the unit of `tail_bound` at k."""
    sequence = series.sequence
    return (
        series.r.log2_product(series.start, k)
        - series.q.log2_product(series.start, k)
        + _log2(sequence.scale)
        + (k - series.start) * _log2(sequence.growth)
    )


def _log2(value: mpq) -> float:
    return math.log2(int(value.numerator)) - math.log2(int(value.denominator))


def _excess_bits(series: Series, stop: int, precision: int) -> float:
    bound = tail_bound(series, stop)
    if bound is None:
        return math.inf
    return log2_weight(series, stop) + _log2(bound) + precision if bound else -math.inf


def stop_index(series: Series, precision: int) -> int:
    """An index at which `tail_bound` exists and should leave less than 2^−precision."""
    if series.slow_tail:
        return _slow_stop_index(series, min(precision, _MOST_SLOW_BITS), series.slow_tail.decay)
    if not isinstance(series.q, Product):
        return _searched_stop_index(series, precision)
    bits_per_term = series.digits_per_term() * math.log2(10)
    stop = series.start + 2 + int(max(precision, 1) / bits_per_term)
    while stop < _FAR and (excess := _excess_bits(series, stop, precision)) > 0:
        stop += stop if excess == math.inf else math.ceil(excess / bits_per_term)
    return stop


@lru_cache(maxsize=256)
def _searched_stop_index(series: Series, precision: int) -> int:
    def is_enough(stop: int) -> bool:
        return stop >= _FAR or _excess_bits(series, stop, precision) <= 0

    stop = series.start + 1
    while not is_enough(stop):
        stop *= 2
    # Bisection ends on an index that is enough, even where not all later ones are.
    candidates = range(max(series.start + 1, stop // 2), stop + 1)
    stop = candidates[bisect_left(candidates, True, hi=len(candidates) - 1, key=is_enough)]
    return min(stop, series.end or stop)


def _slow_stop_index(series: Series, precision: int, decay: float) -> int:
    stop = series.start + 16
    while stop < _FAR >> 8 and (excess := _excess_bits(series, stop, precision)) > 0:
        doublings = excess / decay + 0.01
        stop = math.ceil(stop * 2 ** (doublings % 1)) << int(doublings)
    return stop
