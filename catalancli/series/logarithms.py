"""The steps of a logarithm."""

import math
from functools import partial

from catalancli.arithmetic import logarithm
from catalancli.arithmetic.ball import ONE, Ball
from catalancli.scheduling.step import Step, derived
from catalancli.series.engine import LONG_BITS, Engine
from catalancli.series.polynomials import Product
from catalancli.series.power_series import sum_real
from catalancli.series.series import Series
from catalancli.series.workload import products_workload

_LOG = Series(p=(1,), q=Product(1, ((1, 1),)), r=Product(-1, ((1, 1),)))  # log(1 + z)/z

_ROUNDS_A_STEP = 4
_MOST_TERMS = 256
_MOST_SQUARINGS = 200  # which take as long as a second logarithm


def log(x: Ball, precision: int, engine: Engine) -> Ball:
    """log x, for x > 0. Proof: docs/proofs/arithmetic.md, "Powers"."""
    excess = x.sub(ONE, precision)
    if excess.is_zero():
        return excess
    if excess.magnitude() < -8 - precision // _MOST_TERMS:
        return excess.mul(sum_real(_LOG, excess, precision, engine.meter), precision)

    def over_pi(y: Ball) -> Ball:
        return engine.result(log_over_pi(engine.given(y), precision, engine))

    # The AGM cannot start from a ball around 1, and is slow near it.
    if excess.contains_zero() or excess.magnitude() < -_MOST_SQUARINGS:
        quotient = over_pi(x.shifted(8)).sub(over_pi(ONE.shifted(8)), precision)
    else:
        quotient = over_pi(x)
    return quotient.mul(engine.pi(precision), precision)


def log_over_pi(x: Step[Ball], precision: int, engine: Engine) -> Step[Ball]:
    """log(x)/π, by the AGM."""
    # The means take about 2·log₂ of the precision in rounds. The last step does any that are left.
    count = 0 if precision < LONG_BITS else int(2 * math.log2(precision)) // _ROUNDS_A_STEP
    work = products_workload(logarithm.logarithm_products(precision), precision)
    step = partial(derived, phase="logarithm", work=work * (1 / (count + 3)))
    large = step(f"the power at {precision} bits", partial(logarithm.enlarged, precision), x)
    means = step("the means", logarithm.first_means, large)
    for _ in range(count):
        means = step(
            f"{_ROUNDS_A_STEP} rounds", partial(logarithm.later_means, _ROUNDS_A_STEP), means
        )
    return step("the logarithm over pi", partial(logarithm.from_means, precision), large, means)
