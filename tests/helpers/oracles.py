"""Independent values to compare with, and the bridge from our balls to FLINT's."""

import sys
from functools import cache
from itertools import islice
from math import gcd

import flint
from gmpy2 import kronecker, mpq, mpz

from catalancli.arithmetic.ball import Ball
from catalancli.series.polynomials import evaluate

PROGRAM = [sys.executable, "-m", "catalancli"]


def exact(point):
    """The rational that an exact arb stands for."""
    mantissa, exponent = point.man_exp()
    return mpz(int(mantissa)) * mpq(2) ** int(exponent)


def arb_of(value):
    return flint.arb(int(value.numerator)) / int(value.denominator)


def ends(ball):
    return ball.lower(), ball.upper()


def encloses(ball, reference):
    """Whether our ball contains all of a (much tighter) arb."""
    mid, rad = exact(reference.mid()), exact(reference.rad())
    return mid - rad in ball and mid + rad in ball


def radius(ball):
    return ball.deviation().upper()


def truncated(reference, places, base=10, nearest=False):
    """The plain output for an arb that is precise enough to decide it."""
    mid, rad = exact(reference.mid()), exact(reference.rad())
    ends = (abs(mid) - rad, abs(mid) + rad)
    (scaled,) = {mpz((end * mpz(base) ** places + mpq(nearest, 2)) // 1) for end in ends}
    digits = scaled.digits(base).zfill(places + 1)
    return f"{'-' * (mid < 0)}{digits[:-places]}.{digits[-places:]}"


def root_acb(k, order):
    return (flint.acb(2 * k) / order).exp_pi_i()


def point_encloses(point, error, bits, reference):
    """Whether a complex number in fixed point is within its error of an acb."""
    parts = zip(point, (reference.real, reference.imag), strict=True)
    return all(encloses(Ball(mid, error, -bits), part) for mid, part in parts)


@cache
def catalan_arb(bits):
    with flint.ctx.workprec(bits):
        return flint.arb.const_catalan()


def catalan_digits(places, base=10, nearest=False):
    return truncated(catalan_arb(places * base.bit_length() + 100), places, base, nearest)


def clausen_arb(angle, bits):
    angle %= 2
    with flint.ctx.workprec(bits + 2 * angle.denominator.bit_length() + 100):
        turn = flint.acb(flint.fmpq(int(angle.numerator), int(angle.denominator))).exp_pi_i()
        return turn.polylog(2).imag


def log_tangent_arb(r, bits):
    with flint.ctx.workprec(bits + 2 * r.denominator.bit_length() + 100):
        return clausen_arb(4 * r, bits) / 4 - clausen_arb(2 * r, bits)


def partial_sum(series, terms):
    total, product = mpq(0), mpq(1)
    for k, a in enumerate(islice(series.sequence.values(), terms), series.start):
        total += a * product * mpq(evaluate(series.p, k), series.q.at(k))
        product *= mpq(series.r.at(k), series.q.at(k))
    return total


def trigamma_arb(a, q):
    """ψ′(a/q), at FLINT's current precision."""
    return flint.arb(2).zeta(flint.arb(a) / q)


def kronecker_arb(d, bits):
    """L(2,(d/·)), by its definition."""
    q = abs(d)
    with flint.ctx.workprec(bits):
        signs = ((a, int(kronecker(d, a))) for a in range(1, q + 1))
        return sum(sign * trigamma_arb(a, q) for a, sign in signs if sign) / q**2


@cache
def character_acb(modulus, number, bits):
    """L(2,χ) for a Conrey label."""
    with flint.ctx.workprec(bits):
        return flint.dirichlet_char(modulus, number).l_function(2)


def is_fundamental(d):
    """Whether d is the discriminant of a quadratic field."""
    core = d if d % 4 == 1 else d // 4 if d % 16 in (8, 12) else 0
    return d != 1 and core != 0 and flint.fmpz(core).moebius_mu() != 0


def character_row(modulus, number, places):
    """The row of a table, as a dict."""
    chi = flint.dirichlet_char(modulus, number)
    value = character_acb(modulus, number, 4 * places + 100)
    return {
        "label": f"{modulus}.{number}",
        "conductor": chi.conductor(),
        "order": chi.order(),
        "parity": "odd" if chi.parity() else "even",
        "real": truncated(value.real, places),
        "imaginary": "0." + "0" * places if chi.is_real() else truncated(value.imag, places),
    }


def character_rows(modulus, places):
    numbers = (n for n in range(1, modulus + 1) if gcd(n, modulus) == 1)
    return [character_row(modulus, number, places) for number in numbers]
