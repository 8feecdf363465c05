import pytest
from gmpy2 import is_prime, mpz
from hypothesis import given
from hypothesis import strategies as st

from catalancli import CheckFailedError, compute
from catalancli.arithmetic.ball import Ball, WideBallError
from catalancli.arithmetic.radix import Numeral
from catalancli.verification import residues
from catalancli.verification.residues import PRIME, residue_of_ball, residue_of_digits


def test_the_prime_is_safe():
    assert is_prime(PRIME)
    assert is_prime(PRIME // 2)


@given(
    st.integers(-(2**400), 2**400).filter(bool),
    st.integers(0, 3),
    st.integers(-500, 5),
    st.integers(1, 1200),
    st.integers(2, 36),
)
def test_residues_are_those_of_the_exact_digits(mid, rad, exp, places, base):
    ball = Ball(mpz(mid), rad, exp)
    low, high = (mpz(end * base**places // 1) for end in (abs(ball).lower(), abs(ball).upper()))
    if low != high or ball.contains_zero():
        with pytest.raises(WideBallError):
            residue_of_ball(ball, places, base)
        return
    digits = low.digits(base).zfill(places + 1)
    number = Numeral(mid < 0, digits[:-places], digits[-places:])
    assert residue_of_ball(ball, places, base) == (mid < 0, low % PRIME)
    assert residue_of_digits(number, base) == (mid < 0, low % PRIME)


def test_a_fault_in_the_long_product_shows(monkeypatch):
    monkeypatch.setattr(residues, "multiply", lambda a, b: a * b + 1)
    with pytest.raises(CheckFailedError):
        compute(100, verify=True)
