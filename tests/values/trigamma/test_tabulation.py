from math import gcd

import flint
import pytest
from oracles import trigamma_arb

from catalancli.series.engine import Engine
from catalancli.values.dirichlet.character_table import tabulations


@pytest.mark.parametrize(
    ("modulus", "kinds"), [(203, slice(4)), (2048, slice(2, 4)), (5003, slice(2, 4))]
)
def test_every_tabulation_holds_the_trigamma_values(modulus, kinds):
    for tabulation in tabulations(modulus)[kinds]:
        values, error = tabulation.values(60, 90, Engine())
        assert sorted(values) == [a for a in range(modulus) if gcd(a, modulus) == 1]
        with flint.ctx.workprec(200):
            truths = {a: trigamma_arb(a, modulus) / modulus**2 for a in values}
            assert (
                sum(abs(truths[a] * 2**90 - int(x)) for a, x in values.items()) < int(error) < 2**34
            )
