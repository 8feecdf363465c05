"""The small blocks of a series, without the kernel."""

from operator import add, mul

from gmpy2 import divexact, gcd, mpz

from catalancli.series.blocks.compiled import Pieces
from catalancli.series.polynomials import continued, evaluate
from catalancli.series.series import Series

# Up to this many terms, a gcd costs less than it saves in the products above.
_PIECE_TERMS = 128
_LIST_TERMS = 16 * _PIECE_TERMS
_HORNER_TERMS = 64


def interpreted_pieces(series: Series) -> Pieces:
    """Pieces on gmpy2. They always give one block, and do not count what they remove."""
    is_plain = series.sequence.order == 1
    block, terms = (_by_lists, _LIST_TERMS) if is_plain else (_by_horner, _HORNER_TERMS)
    return Pieces(lambda start, stop, _: [block(series, start, stop)], terms, terms)


def _in_lowest_terms(*parts: mpz) -> list[mpz]:
    common = gcd(*reversed(parts))
    return [divexact(part, common) for part in parts]


def _by_horner(series: Series, start: int, stop: int) -> list[mpz]:
    t, q, r = [mpz(0)] * series.sequence.order, mpz(1), mpz(1)
    for k in reversed(range(start, stop)):
        factor = mpz(series.r.at(k))
        t = [factor * coordinate for coordinate in series.sequence.times_y(t)]
        t[0] += evaluate(series.p, k) * q
        q *= series.q.at(k)
        r *= factor
    return _in_lowest_terms(*t, q, r)


def _by_lists(series: Series, start: int, stop: int) -> list[mpz]:
    """Merge a whole level at a time, so that the loops run inside the interpreter's C."""
    count = stop - start
    t = continued([evaluate(series.p, start + i) for i in range(len(series.p))], count)
    q, r = (
        continued([f.at(start + i) for i in range(f.degree + 1)], count)
        for f in (series.q, series.r)
    )
    t, q, r = _merged(t, q, r, until=-(-count // _PIECE_TERMS))
    if len(q) > 1:
        t, q, r = map(list, zip(*map(_in_lowest_terms, t, q, r), strict=True))
        # Neighbours sum to (T₁ + (R₁/Q₂)·(T₂ + …))/Q₁, so R₁ cancels against Q₂.
        for i in range(1, len(q)):
            r[i - 1], q[i] = _in_lowest_terms(r[i - 1], q[i])
    return [part for (part,) in _merged(t, q, r, until=1)]


def _merged(t: list[mpz], q: list[mpz], r: list[mpz], until: int) -> list[list[mpz]]:
    while len(q) > until:
        odd_one = slice(len(q) & ~1, None)
        q2, r1 = q[1::2], r[::2]
        t = [*map(add, map(mul, t[::2], q2), map(mul, r1, t[1::2])), *t[odd_one]]
        q = [*map(mul, q[::2], q2), *q[odd_one]]
        r = [*map(mul, r1, r[1::2]), *r[odd_one]]
    return [t, q, r]
