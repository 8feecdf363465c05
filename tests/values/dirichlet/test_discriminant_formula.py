import subprocess
import sys
from itertools import islice

import mpmath
import pytest
from gmpy2 import kronecker, mpq
from oracles import catalan_arb, encloses, exact, is_fundamental, kronecker_arb, radius

from catalancli.series.engine import Engine
from catalancli.values.bradley import damped
from catalancli.values.dirichlet.discriminant_formula import DiscriminantFormula
from catalancli.values.dirichlet.paper_examples import CHI_6, CHI_8

FUNDAMENTAL = [d for d in range(-3, -170, -1) if is_fundamental(d)]


@pytest.mark.parametrize(
    ("d", "precision"),
    [(d, 64) for d in FUNDAMENTAL if -25 < d != -4]
    + [(-3, 5000), (-7, 3000), (-8, 5000), (-20, 3000), (-24, 2000), (-7, 4), (-35, 20)]
    + [(-40, 200), (-52, 100), (-56, 50), (-84, 50), (-120, 20)],
)
def test_the_ball_is_right_and_tight(d, precision):
    (ball,) = DiscriminantFormula(d).evaluate(precision, Engine())
    assert encloses(ball, kronecker_arb(d, precision + 100))
    assert radius(ball) < mpq(2) ** (2 - precision)


@pytest.mark.parametrize("precision", [1, 3, 5])
def test_example_3_converges_slowly_but_provably(precision):
    formula = DiscriminantFormula(-4)
    (ball,) = formula.evaluate(precision, Engine())
    assert encloses(ball, catalan_arb(100))
    assert radius(ball) < mpq(2) ** -precision
    assert (formula.tangents(), repr(formula.digits_per_term())) == ([], "0.0")
    assert formula.workload(200).slow_terms > 10**100


def test_the_slow_tail_bound_holds_and_is_sharp():
    slope, offset, _ = damped(DiscriminantFormula(-4).sequence()).slow_tail
    tail, term = 2 * exact(catalan_arb(200).mid()), mpq(1)
    for k in range(300):
        assert tail < (slope * k + offset) * term < 1.1 * tail
        tail, term = tail - term, term * (2 * k + 1) * (2 * k + 2) / (2 * k + 3) ** 2


@pytest.mark.parametrize("d", FUNDAMENTAL)
def test_the_sequence_is_the_sum_of_sines_and_obeys_its_bound(d):
    formula, q = DiscriminantFormula(d), -d
    sequence = formula.sequence()
    assert (sequence.order, sequence.growth) == (formula.order, formula.growth)
    count = 2 * formula.order + 5
    values = list(islice(sequence.values(), count))
    assert all(abs(a) <= sequence.scale * sequence.growth**k for k, a in enumerate(values))
    with mpmath.workprec(2 * count + 100):
        sines = [
            (sign, 2 * mpmath.sinpi(mpmath.mpf(2 * a) / q))
            for a in range(1, (q + 1) // 2)
            if (sign := int(kronecker(d, a)))
        ]
        for k in (0, 1, formula.order - 1, formula.order, count - 1):
            total = sum(sign * sine ** (2 * k + 1) for sign, sine in sines) / mpmath.sqrt(q)
            assert abs(total - int(values[k])) < 1e-15
        growth = mpmath.mpf(int(formula.growth.numerator)) / int(formula.growth.denominator)
        assert -1e-30 < growth - max(sine for _, sine in sines) ** 2 < 1e-18


def test_known_sequences():
    assert list(islice(DiscriminantFormula(-7).sequence().values(), 6)) == [1, 4, 14, 49, 175, 637]
    assert list(islice(DiscriminantFormula(-20).sequence().values(), 6)) == [1, 2, 5, 13, 34, 89]


def test_examples_4_and_5_fall_out():
    eight, three = DiscriminantFormula(-8), DiscriminantFormula(-3)
    for key in ("log_coefficient", "series_coefficient", "radicand"):
        assert getattr(eight, key) == getattr(CHI_8, key)
    assert (eight.tangents(), eight.sequence()) == (CHI_8.tangents(), CHI_8.sequence())
    # L(2,χ_6) = (5/4) L(2,χ_−3), and the paper squares the tangent.
    assert three.sequence() == CHI_6.sequence()
    assert three.series_coefficient * 5 / 4 == CHI_6.series_coefficient
    assert three.log_coefficient * 5 / 4 == 2 * CHI_6.log_coefficient
    assert three.tangents() == [(mpq(1, 6), -1)]


def test_estimates_need_no_algebra():
    program = (
        "import sys\n"
        "from catalancli.values.dirichlet.discriminant_formula import DiscriminantFormula as F\n"
        "for d in (-3, -4, -10007, -99991, -999983, -4 * 249989):\n"
        "    assert all(F(d).workload(bits).terms > 0 for bits in (1, 200, 10**7))\n"
        "assert 'flint' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
