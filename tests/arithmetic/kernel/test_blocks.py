"""The kernel's blocks against gmpy2's."""

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from kernel_calls import every_variant, lengthy

from catalancli.series.pi import CHUDNOVSKY, RAMANUJAN
from catalancli.series.polynomials import Product
from catalancli.series.series import Series
from catalancli.series.splitting import split
from catalancli.values.bradley import damped
from catalancli.values.catalan.bradley_family import FamilyMember
from catalancli.values.catalan.constant import PILEHROOD, ZUNIGA
from catalancli.values.trigamma.series import trigamma_series

pytestmark = every_variant


def check_block(variant, series, start, stop):
    """Compare with gmpy2's block, up to a common factor. Returns the bits of ΠQ over ours."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CATALAN_BACKEND", variant)
        block = split(series, start, stop)
        patch.setenv("CATALAN_BACKEND", "gmpy2")
        plain = split(series, start, stop)
    pairs = zip([*block.t, block.r], [*plain.t, plain.r], strict=True)
    same = all(ours * plain.q == theirs * block.q for ours, theirs in pairs)
    assert same and block.q > 0
    return (series.q.log2_product(start, stop)) / block.q.bit_length()


SERIES = {
    "pilehrood": PILEHROOD.series,
    "zuniga": ZUNIGA.series,
    "chudnovsky": CHUDNOVSKY.series,
    "ramanujan": RAMANUJAN.series,
    "trigamma": trigamma_series(mpq(3, 14)),
    "trigamma of a long fraction": trigamma_series(mpq(123457, 10**12 + 39)),
    **{f"n = {n}": damped(FamilyMember(n).sequence()) for n in (1, 2, 3, 7)},
}


@pytest.mark.parametrize("name", SERIES)
@pytest.mark.parametrize(
    "span", [(0, 100), (0, 161), (2**33, 5003), *lengthy((5, 20_001))], ids=str
)
def test_blocks(variant, name, span):
    series, (first, terms) = SERIES[name], span
    check_block(variant, series, series.start + first, series.start + first + terms)


@pytest.mark.parametrize(
    "case",
    [(12, 0, 700), (13, 0, 4001), (17, 10**6, 3000), (128, 50, 120), *lengthy((2, 10**6, 70_001))],
    ids=str,
)
def test_blocks_of_high_orders_and_of_many_pieces(variant, case):
    n, start, terms = case
    check_block(variant, damped(FamilyMember(n).sequence()), start, start + terms)


def test_common_factors_are_removed(variant):
    assert check_block(variant, PILEHROOD.series, 2_000_000, 2_020_000) > 1.25


FACTORS = st.tuples(st.integers(1, 12), st.integers(1, 40))


@given(
    p=st.lists(st.integers(-(2**70), 2**70), min_size=1, max_size=4),
    q=st.builds(Product, st.integers(1, 3**9), st.tuples(FACTORS, FACTORS, FACTORS)),
    r=st.builds(
        Product, st.integers(-720, 720).filter(bool), st.lists(FACTORS, max_size=3).map(tuple)
    ),
    start=st.integers(0, 10**9),
    terms=st.integers(100, 300) | st.integers(2000, 2500),
)
def test_blocks_of_any_series(variant, p, q, r, start, terms):
    check_block(variant, Series(tuple(p), q, r), start, start + terms)
