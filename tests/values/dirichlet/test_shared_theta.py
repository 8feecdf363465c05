from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import encloses, kronecker_arb, radius

from catalancli.characters.character import KroneckerSymbol
from catalancli.characters.discriminants import is_fundamental
from catalancli.series.engine import Engine
from catalancli.values.dirichlet.shared_theta import MOST_CONDUCTOR, SharedTheta
from catalancli.values.dirichlet.theta import Theta


@settings(max_examples=40)
@given(st.integers(-400, -5).filter(is_fundamental), st.sampled_from([20, 124, 400, 401]))
def test_the_shared_kernel_holds_flints_value(d, precision):
    reference = kronecker_arb(d, precision + 100)
    (ball,) = SharedTheta(KroneckerSymbol(d)).evaluate(precision, Engine())
    assert encloses(ball, reference) and radius(ball) < mpq(2) ** (8 - precision)


def test_the_shared_kernel_at_its_largest_conductor():
    chi = KroneckerSymbol(next(filter(is_fundamental, range(-MOST_CONDUCTOR, 0))))
    (shared,) = SharedTheta(chi).evaluate(400, Engine())
    (alone,) = Theta(chi, shifted=True).evaluate(500, Engine())
    assert alone.lower() in shared and alone.upper() in shared
    assert radius(shared) < mpq(2) ** -396
