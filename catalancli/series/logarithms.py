"""The steps of a logarithm."""

import math
from functools import partial

from catalancli.arithmetic import logarithm
from catalancli.arithmetic.ball import BOUND_BITS, Ball
from catalancli.arithmetic.newton import divide
from catalancli.scheduling.step import Step, derived
from catalancli.series.engine import LONG_BITS, Engine
from catalancli.series.polynomials import Product
from catalancli.series.series import Series
from catalancli.series.workload import products_workload

# log 2 = 2·atanh(1/3) = (2/3) Σ 1/((2k+1)·9^k)
_LOG_2 = Series(p=(6,), q=Product(9, ((2, 1),)), r=Product(1, ((2, 1),)))

_ROUNDS_A_STEP = 4


def log_over_pi(x: Step[Ball], precision: int, engine: Engine) -> Step[Ball]:
    """log(x)/π. In a second run, as (log(2^j·x²) − j·log 2)/2π with 2^j·x² past 2."""
    if not engine.second_run:
        return _by_the_agm(x, precision)
    bits = precision + BOUND_BITS
    square = derived(f"the doubled square at {bits} bits", partial(_doubled_square, bits), x)
    return derived(
        "half the logarithm, less the twos,",
        partial(_less_the_twos, bits),
        _by_the_agm(square, bits),
        x,
        engine.sum_step(_LOG_2, bits, "logarithm"),
        engine.pi_step(bits),
    )


def _by_the_agm(x: Step[Ball], precision: int) -> Step[Ball]:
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


def _doublings(x: Ball) -> int:
    return max(1, 6 - 2 * x.magnitude())


def _doubled_square(bits: int, x: Ball) -> Ball:
    return x.mul(x, bits).shifted(_doublings(x))


def _less_the_twos(bits: int, whole: Ball, x: Ball, log_2: Ball, pi: Ball) -> Ball:
    return whole.sub(divide(log_2, pi, bits).scaled(_doublings(x), bits), bits).shifted(-1)
