from itertools import pairwise

import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import partial_sum, radius
from random_inputs import random_series

from catalancli.arithmetic.ball import WideBallError
from catalancli.series import folding
from catalancli.series.folding import Fold
from catalancli.series.plan import Chunk
from catalancli.values.bradley import damped
from catalancli.values.catalan.bradley_family import FamilyMember
from catalancli.values.catalan.constant import PILEHROOD


@settings(max_examples=150)
@given(random_series(), st.sets(st.integers(4, 149), max_size=12), st.integers(1, 60), st.data())
def test_any_tree_is_enclosed(series, cuts, precision, data):
    """The bounds hold for chunks, trees and precisions that the planner would never choose."""
    reference, series = partial_sum(series, 700), series.simplified()
    edges = [series.start, *sorted(cuts), 150]
    fold = Fold(series, 150, len(edges), precision)
    parts = [Chunk(series, *span).evaluate() for span in pairwise(edges)]
    with pytest.MonkeyPatch.context() as patch:
        # Without its spare bits, the cut of r is what decides the radius.
        patch.setattr(folding, "_SPARE_FOR_R", data.draw(st.sampled_from([64, -50])))
        while len(parts) > 1:
            i = data.draw(st.integers(0, len(parts) - 2))
            sides = *edges[i : i + 3], *parts[i : i + 2]
            parts[i : i + 2] = [fold.merged(*sides)]
            shares = [fold.share(product, *sides) for product in folding.SHARES]
            assert fold.joined(edges[i], edges[i + 2], *shares) == parts[i]
            del edges[i + 1]
    assert reference in fold.total(parts[0])


@pytest.mark.parametrize("odd_one", folding.SHARES)
@pytest.mark.parametrize("difference", ["a common factor", "a longer cut"])
def test_shares_from_different_versions_of_a_part_are_not_joined(odd_one, difference):
    series = PILEHROOD.series.simplified()
    fold, longer = (Fold(series, 400, 4, precision) for precision in (2000, 2001))
    edges = 20, 120, 220
    earlier, later = (Chunk(series, *span).evaluate() for span in pairwise(edges))
    shares = {product: fold.share(product, *edges, earlier, later) for product in folding.SHARES}
    assert fold.joined(20, 220, *shares.values()) == fold.merged(*edges, earlier, later)

    if difference == "a common factor":
        unreduced = [3 * x for x in later.t], 3 * later.q, 3 * later.r
        shares[odd_one] = fold.share(odd_one, *edges, earlier, unreduced)
    else:
        shares[odd_one] = longer.share(odd_one, *edges, earlier, later)
    with pytest.raises(WideBallError, match="different versions"):
        fold.joined(20, 220, *shares.values())


@pytest.mark.parametrize("n", [1, 2, 5])
def test_too_few_terms_give_a_wide_ball_and_not_a_wrong_one(n):
    series = damped(FamilyMember(n).sequence()).simplified()
    ball = Fold(series, 30, 1, 500).total(Chunk(series, 0, 30).evaluate())
    assert partial_sum(series, 400) in ball
    assert radius(ball) > mpq(1, 2**80)
