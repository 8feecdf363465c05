import flint
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from oracles import encloses, radius

from catalancli.arithmetic.roots_of_unity import root_of_unity


@given(st.fractions(-3, 3, max_denominator=10**9), st.sampled_from([8, 200, 700, 5000]))
def test_roots_of_unity(turns, precision):
    root = root_of_unity(mpq(turns), precision)
    with flint.ctx.workprec(2 * precision + 200):
        sine, cosine = flint.arb.sin_cos_pi_fmpq(2 * flint.fmpq(turns.numerator, turns.denominator))
    for part, reference in ((root.real, cosine), (root.imag, sine)):
        assert encloses(part, reference) and radius(part) <= mpq(2) ** (3 - precision)
