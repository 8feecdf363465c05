"""exp x = Π exp(piece). Proof: docs/proofs/bit-burst.md, "The exponential"."""

from functools import partial, reduce

from gmpy2 import mpq

from catalancli.arithmetic.ball import BOUND_BITS, ONE, Ball, WideBallError
from catalancli.scheduling.step import Step, derived
from catalancli.scheduling.workload import Workload
from catalancli.series.bursts.break_points import pieces
from catalancli.series.bursts.chain import Burst
from catalancli.series.bursts.steps import SPARE_BITS, burst_step, bursts_workload, result
from catalancli.series.engine import Engine
from catalancli.series.polynomials import Product
from catalancli.series.series import Series
from catalancli.series.workload import products_workload

_EXP = Series(p=(1,), q=Product(1, ((1, 1),)), r=Product(1))  # 1/(k + 1)!
_MOST_WIDE_MAGNITUDE = 64


def exp(x: Ball, precision: int, engine: Engine, *, twin: bool = False) -> Ball:
    """e^x to `precision` leading bits. The twin is the cube of e^(x/3)."""
    if x.is_zero():
        return ONE
    if x.rad and x.deviation().magnitude() > 0:
        if x.magnitude() > _MOST_WIDE_MAGNITUDE:
            raise WideBallError("the exponential of a ball that is too wide")
        return exp(Ball(x.mid + x.rad, 0, x.exp), BOUND_BITS, engine, twin=twin).symmetric()
    halvings = max(0, x.magnitude() + 1)
    bits = precision + halvings + SPARE_BITS
    small = x.center().shifted(-halvings)
    small = small.scaled(mpq(1, 3), bits) if twin else small
    small = small.in_units(max(small.exp, -bits))
    step = partial(derived, phase="series", work=products_workload(1, bits))
    sign = -1 if small.mid < 0 else 1
    sums = [
        burst_step(Burst(_EXP, sign * piece.mid, shift=-piece.exp), bits, engine)
        for piece in pieces(abs(small), bits, twin)
    ]
    product = partial(step, f"the product less 1 at {bits} bits", partial(_joined, bits))
    excess = reduce(product, reversed(sums)) if sums else Step(partial(Ball.exact, 0))
    power = ONE.add(result(excess, bits, exp_workload(precision), engine), bits)
    power = _widened(power, small, bits).power((3 if twin else 1) << halvings, bits)
    return _widened(power, x, precision + SPARE_BITS)


def _joined(bits: int, a: Ball, b: Ball) -> Ball:
    """(1 + a)(1 + b) − 1"""
    return a.add(b, bits).add(a.mul(b, max(32, bits + a.magnitude() + b.magnitude())), bits)


def _widened(power: Ball, x: Ball, bits: int) -> Ball:
    """e^x, from the power at the center of x: |e^d − 1| ≤ 2|d| for |d| ≤ 1."""
    return power.add(power.symmetric().mul(x.deviation().shifted(1), BOUND_BITS), bits)


def exp_workload(precision: int) -> Workload:
    return bursts_workload(precision, 1)
