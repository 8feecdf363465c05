from hypothesis import given
from hypothesis import strategies as st

from catalancli.characters.character import KroneckerSymbol
from catalancli.characters.discriminants import is_fundamental
from catalancli.series.engine import Engine
from catalancli.values.dirichlet.closed_forms import Bernoulli, Siegel


@given(st.integers(5, 10**5).filter(is_fundamental))
def test_three_exact_sums_agree(d):
    chi = KroneckerSymbol(d)
    ways = (Bernoulli(chi), Siegel(chi, fourfold=False), Siegel(chi, fourfold=True))
    assert len({way.bernoulli_number(Engine()) for way in ways}) == 1
