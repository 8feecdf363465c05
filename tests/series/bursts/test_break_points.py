from itertools import pairwise

import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

from catalancli.arithmetic.ball import ONE, Ball
from catalancli.arithmetic.newton import sqrt
from catalancli.series.bursts.break_points import accuracies, between, directions, pieces


@given(st.integers(0, 2**5000 - 1), st.booleans())
def test_the_pieces_add_up(mid, twin):
    x = Ball(mpz(mid), 0, -5000)
    assert sum(piece.lower() for piece in pieces(x, 5000, twin)) == x.lower()


@pytest.mark.parametrize("bits", [1, 500, 10**6, 10**12])
def test_accuracies_grow_within_limits(bits):
    goals = accuracies(14, bits)
    assert all(14 <= a < b < 8 * a for a, b in pairwise(goals))
    assert 14 <= goals[0] <= 21


@pytest.mark.parametrize("goal", [8, 100, 3000, 60_000])
def test_a_direction_is_close_and_has_half_the_bits(goal):
    y = Ball.rational(mpq(1, 3), 2 * goal + 99).mul(sqrt(Ball.exact(10007), 2 * goal), 2 * goal)
    ((p, q),) = directions(ONE, y, [goal], False)
    dot, cross = between((p, q), (mpz(1) << -y.exp, y.mid))
    assert abs(cross) << goal <= 4 * dot
    assert q.bit_length() < goal // 2 + 16


def test_the_twin_avoids_even_an_exact_direction():
    assert directions(ONE, ONE, [8, 40], False) == [(1, 1)]
    assert (1, 1) not in directions(ONE, ONE, [8, 40], True)
