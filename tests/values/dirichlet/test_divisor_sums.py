from math import isqrt

import flint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalancli.series.engine import Engine
from catalancli.values.dirichlet import divisor_sums


@given(st.integers(2, 10**7).filter(lambda d: d % 4 < 2 and isqrt(d) ** 2 != d))
def test_the_sieve_of_divisor_sums(d):
    numbers = ((d - b * b) // 4 for b in range(-isqrt(d), isqrt(d) + 1) if (d - b) % 2 == 0)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(divisor_sums, "_ROW", 300)
        found = divisor_sums.divisor_sum(d, Engine())
    assert found == sum(flint.fmpz(n).divisor_sigma(1) for n in numbers)
