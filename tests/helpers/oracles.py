"""Independent values to compare with, and the bridge from our balls to FLINT's."""

import sys
from functools import cache

import flint
from gmpy2 import mpq, mpz

PROGRAM = [sys.executable, "-m", "catalancli"]


def exact(point):
    """The rational that an exact arb stands for."""
    mantissa, exponent = point.man_exp()
    return mpz(int(mantissa)) * mpq(2) ** int(exponent)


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
