"""One term: a rational, a square root, a power of π and a constant; or its log or exp.

If x is such a term, with π^k and c, then (x/(π^k·c))² is a fraction.
The simplest one near it is tried.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import gmpy2
from gmpy2 import f2q, mpfr, mpq

from catalancli.identification import constants
from catalancli.identification.names import (
    LEAST_SPARE_PLACES,
    Constant,
    Name,
    Term,
    cheapest_name,
    count_cost,
    name_of,
    share_cost,
    split_square,
)
from catalancli.identification.target import TOLERANCE, Target
from catalancli.scheduling.cores import stop_if_cancelled
from catalancli.series.engine import Engine

DIGITS = 40
"""The search looks at so many."""

_MOST_POWER = 4
_MOST_TRANSFORMED = 100  # the largest discriminant under a logarithm or an exponential

# The shares of the candidates. Sums have the other quarter.
_PLAIN, _TRANSFORMED = share_cost(0.65), share_cost(0.1 / 3)
_ONE, _L_VALUE, _OTHER = map(share_cost, (0.3, 0.6, 0.1))

# L(2,χ) for an even χ is algebraic times π², and is written so unless that is much longer.
_EVEN_HANDICAP = 5
_LEAST_TERM_COST = Term(mpq(1), mpq(1), 0, Constant("", mpfr(1), 0)).cost()


class _Image(NamedTuple):
    """The term that the number would be within a form, and its relative error."""

    form: str
    value: mpfr
    error: mpfr
    cost: float


class _Multiple(NamedTuple):
    """A constant that is √square·π^power times the one that was searched with."""

    constant: Constant
    square: mpq = mpq(1)
    power: int = 0
    handicap: float = 0


def single_term(
    target: Target, extras: Mapping[str, mpq], seconds: float, sizes: Iterable[int], engine: Engine
) -> Name | None:
    """The cheapest term whose discriminant has one of these rising sizes, of `seconds` each.

    Size 1 stands for the constants that are no L-values.
    """
    best, target = None, target.shortened(DIGITS)
    affordable = target.evidence() - LEAST_SPARE_PLACES
    with constants.floats_of(DIGITS):
        images = list(_images(target))
        powers = {k: gmpy2.const_pi() ** (-2 * k) for k in range(-_MOST_POWER, _MOST_POWER + 1)}
        for size in sizes:
            stop_if_cancelled()
            most = best.cost + best.handicap if best else affordable
            if size > 2 and count_cost(size // 2) + _LEAST_TERM_COST > most:
                break
            for multiples, scales in _constants(size, extras):
                for image in images if size <= _MOST_TRANSFORMED else images[:1]:
                    names = _names(image, multiples, scales, powers)
                    best = cheapest_name([best, *(x for x in names if x.cost <= affordable)])
            engine.meter.advance(seconds)
    return best


def _images(target: Target) -> Iterator[_Image]:
    x, error = mpfr(target.value), mpfr(TOLERANCE) / abs(target.digits)
    yield _Image("{}", x, error, _PLAIN)
    if 1e-3 < abs(x) < 100:
        yield _Image("log({})", gmpy2.exp(x), error * abs(x), _TRANSFORMED)
    if abs(log := gmpy2.log(abs(x))) > 1e-3:
        yield _Image("-" * (x < 0) + "exp({})", log, error / abs(log), _TRANSFORMED)


def _constants(size: int, extras: Mapping[str, mpq]) -> Iterator[tuple[list[_Multiple], list[int]]]:
    """The forms of each constant of this size, and the factors s to try as √s beside it."""
    if size == 1:
        yield [_Multiple(Constant("", mpfr(1), _ONE))], [1]
        others = {text: mpfr(x) for text, x in extras.items()} | constants.logarithms()
        for index, (text, x) in enumerate(others.items(), 1):
            yield [_Multiple(Constant(text, x, _OTHER + count_cost(index)))], [1]
    for d in constants.discriminants(range(size, size + 1)):
        yield list(_l_forms(d)), [1, size**3] if d < 0 else [1]


def _l_forms(d: int) -> Iterator[_Multiple]:
    """L, zetaK = π²·L/6, dL = |d|^(3/2)·L/4π and bianchi = |d|^(3/2)·L/24."""
    x, cost = constants.l_float(d), _L_VALUE + constants.discriminant_cost(d)
    forms = [(constants.l_text(d), 0.6, mpq(1), 0), (f"zetaK({d})", 0.1, mpq(1, 36), 2)]
    if d < 0 and d != -4:
        forms.append((f"dL({d})", 0.2, mpq(-(d**3), 16), -1))
        forms.append((f"bianchi({d})", 0.1, mpq(-(d**3), 576), 0))
    for text, share, square, power in forms:
        constant = Constant(text, x, cost + share_cost(share))
        yield _Multiple(constant, square, power, _EVEN_HANDICAP * (d > 0))


def _names(
    image: _Image, multiples: list[_Multiple], scales: list[int], powers: Mapping[int, mpfr]
) -> Iterator[Name]:
    ratio, error = image.value / multiples[0].constant.value, 2 * image.error
    # Chance alone gives a fraction whose terms multiply to about 1/error.
    longest, square = 0.01 / error, ratio * ratio
    for scale in scales:
        for power, factor in powers.items():
            if not 1 / longest < (scaled := square * factor / scale) < longest:
                continue
            fraction = mpq(f2q(scaled, error))
            if 0 < fraction.numerator * fraction.denominator < longest:
                for constant, its_square, its_power, handicap in multiples:
                    left = fraction * scale / its_square
                    (p, r), (q, s) = split_square(left.numerator), split_square(left.denominator)
                    rational = mpq(p if ratio > 0 else -p, q)
                    term = Term(rational, mpq(r, s), power - its_power, constant)
                    name = name_of([term], image.cost, image.form)
                    yield Name(_as_a_power(term, image.form) or name.text, name.cost, handicap)


def _as_a_power(term: Term, form: str) -> str | None:
    """exp(r·log x) is written x^r."""
    rational, square, power, constant = term
    if "exp" not in form or square != 1 or power or constant.text not in constants.logarithms():
        return None
    sign, x = form.partition("exp")[0], constant.text.removeprefix("log")
    if rational == 1:
        return sign + x if sign else x[1:-1]
    base = x[1:-1] if x[1:-1].isdigit() else x
    return f"{sign}{base}^{rational if rational > 0 and rational.is_integer() else f'({rational})'}"
