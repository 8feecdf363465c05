import random

import gmpy2
import pytest
from named_numbers import is_named, single_term

import catalancli
from catalancli.identification.single_terms import _l_forms


@pytest.mark.parametrize("seed", range(12))
def test_random_single_terms(seed):
    assert is_named(single_term(random.Random(seed)), 25)


@pytest.mark.parametrize("discriminant", [-3, -4, -8, -23, 5, 12])
def test_the_forms_of_an_l_value_are_those_of_expressions(discriminant):
    for constant, square, power, _ in _l_forms(discriminant):
        ours = constant.value * gmpy2.sqrt(square) * gmpy2.const_pi() ** power
        assert float(ours) == pytest.approx(float(catalancli.compute(20, expr=constant.text)))
