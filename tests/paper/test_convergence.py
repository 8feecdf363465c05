import math

import pytest
from gmpy2 import mpq

from catalancli.paper.convergence import Experiment
from catalancli.series.engine import Engine
from catalancli.values.catalan.constant import CatalanConstant


def test_the_points_are_errors_of_partial_sums():
    curves = Experiment(CatalanConstant()).run(Engine())
    assert len(curves["definition"]) > 1
    for terms, digits in curves["definition"]:
        partial_sum = sum(mpq((-1) ** k, (2 * k + 1) ** 2) for k in range(terms))
        assert digits == pytest.approx(-math.log10(abs(partial_sum - 0.915965594177219)), abs=0.2)
    first, last = curves["zuniga"][4], curves["zuniga"][-1]
    slope = (last.digits - first.digits) / (last.terms - first.terms)
    assert slope == pytest.approx(math.log10(12500), rel=0.02)
