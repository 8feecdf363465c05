"""The product of tangents under the logarithm: its size and its minimal polynomial."""

import math
from collections.abc import Iterator, Sequence
from decimal import Context, Decimal
from functools import partial

from catalancli.jobs.helper import apart
from catalancli.series.polynomials import Polynomial
from catalancli.values.bradley import Tangent, tangent_product

SIGNIFICANT_DIGITS = 30


def rounded_product(tangents: Sequence[Tangent]) -> Decimal:
    """The product, correctly rounded."""
    context, precision = Context(prec=SIGNIFICANT_DIGITS), 256
    while True:
        ball = tangent_product(tangents, precision)
        lower, upper = (
            context.divide(int(end.numerator), int(end.denominator))
            for end in (ball.lower(), ball.upper())
        )
        if lower == upper:
            return lower
        precision *= 2


def minimal_polynomial(tangents: Sequence[Tangent]) -> Polynomial:
    """The minimal polynomial of a product that is an algebraic integer, as u_n is.

    Proof: docs/proofs/paper.md, "The minimal polynomial".
    """
    with apart(only_among_threads=True) as caller:
        return caller(partial(_from_its_conjugates, tangents))


def _from_its_conjugates(tangents: Sequence[Tangent]) -> Polynomial:
    import flint

    order = math.lcm(4, *(int(angle.denominator) for angle, _ in tangents))
    twists = [t if t % 4 == 1 else -t for t in range(1, order // 2) if math.gcd(t, order) == 1]
    angles = [flint.fmpq(step, order) for step in range(order)]

    def conjugates() -> Iterator[flint.arb]:
        table = [sine / cosine for sine, cosine in map(flint.arb.sin_cos_pi_fmpq, angles)]
        for twist in twists:
            factors = (table[int(twist * angle * order) % order] ** e for angle, e in tangents)
            yield math.prod(factors, start=flint.arb(1))

    precision, power = 128, None
    while power is None:
        precision *= 2
        with flint.ctx.workprec(precision):
            power = flint.arb_poly.from_roots(list(conjugates())).unique_fmpz_poly()
    _, ((polynomial, _),) = power.factor_squarefree()
    return tuple(map(int, polynomial.coeffs()))
