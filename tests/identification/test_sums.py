import random

import pytest
from named_numbers import is_named, sum_of_terms


@pytest.mark.parametrize("seed", range(3))
def test_random_sums(seed):
    assert is_named(sum_of_terms(random.Random(seed)), 100)
