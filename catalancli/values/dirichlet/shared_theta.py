"""The method `theta` for many odd real characters, with one kernel that serves them all.

The kernel depends only on n/√q. So its Taylor models are built once, for a conductor Q, and a
character of conductor q reads them at n·√(Q/q).
Proof: docs/proofs/l-values.md, "One kernel for many conductors".
"""

import math
from bisect import bisect_right
from functools import lru_cache
from itertools import count, zip_longest
from typing import NamedTuple

from gmpy2 import isqrt, kronecker, mpq, mpz

from catalancli import costs
from catalancli.arithmetic.ball import BOUND_BITS, Ball
from catalancli.characters.character import Character, KroneckerSymbol
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.values.dirichlet.l_value import LValue
from catalancli.values.dirichlet.theta import POWERS_OF_N, Kernels, Theta, far_bound
from catalancli.values.formula import Formula, Value

_ROOT_OF_Q = 1 << 17
_LEAST_Y = 64
MOST_CONDUCTOR = (_ROOT_OF_Q // _LEAST_Y) ** 2
_MOST_PRECISION = 400  # past it, the moments of `theta` are quicker than Horner's rule

_STRETCHES_AN_OCTAVE = 64
_SLOPE_BITS = 32  # |K′| < 2^32
_COUNT_BITS = 16  # no sum has 2^16 terms


class _Model(NamedTuple):
    """K on a stretch. The coefficients begin with the highest, and the error includes Horner's."""

    center: int  # in the fixed point of y
    shift: int
    coefficients: list[int]
    error: int


class _SharedKernel:
    """K(y) = y⁻²·F₂(y; π/Q) + y·F₋₁(y; π/Q) in units of 2^−(bits+1), from y = 63.5 on."""

    def __init__(self, precision: int) -> None:
        self.bits = bits = precision + 2 * precision.bit_length() + 24
        self.point = bits + 1 + _SLOPE_BITS + _COUNT_BITS
        self.pi = Engine().pi(bits + 64)
        c, steepest = self.pi.scaled(mpq(1, _ROOT_OF_Q**2), bits + 64), math.pi / _ROOT_OF_Q**2
        stop = math.ceil(math.sqrt((precision + 16) * math.log(2) / steepest))
        stop += -stop % (_ROOT_OF_Q // 8)
        far = far_bound(c, stop - 1, bits)
        self.tail = far.shifted(2)
        beyond = [far.scaled(factor, BOUND_BITS) for factor in (stop, mpq(1, (stop - 1) ** 2))]

        kernels = Kernels((c, c), steepest, 1, 0, 2, bits, 0, 0)
        self.models: list[_Model] = []
        self.edges = [2 * stop - 1 << self.point - 1]
        while stop > _LEAST_Y:
            start = 1 << (stop - 1).bit_length() - 1
            march = list(kernels.march(start, stop, beyond, start // _STRETCHES_AN_OCTAVE))
            for stretch, _, integrals, _ in march:
                width, center = stretch.width, stretch.center
                a, b = (
                    model.times_power(width, center, power)
                    for model, power in zip(integrals, POWERS_OF_N, strict=True)
                )
                pairs = zip_longest(a.coefficients, b.coefficients, fillvalue=0)
                terms = [int(center * (x + y)) for x, y in pairs]
                error = int(center * (a.error + b.error)) + len(terms)
                # The factor in front of the sum leaves room for this much.
                while terms and abs(terms[-1]).bit_length() < bits - precision + 4:
                    error += abs(terms.pop())
                terms.reverse()
                shift = self.point + width.bit_length() - 2
                self.models.append(_Model(center << self.point - 1, shift, terms, error))
                self.edges.append(center - width << self.point - 1)
            stop, beyond = start, march[-1][-1]
        self.models.reverse()
        self.edges.reverse()

    def sum(self, discriminant: int) -> Ball:
        """Σ χ(n)·K(n·√(Q/q))"""
        step = isqrt((_ROOT_OF_Q**2 << 2 * self.point) // -discriminant)
        edges, total, errors = self.edges, 0, 0
        for n, y in zip(count(1), range(step, edges[-1], step)):
            if sign := int(kronecker(discriminant, n)):
                center, shift, coefficients, error = self.models[bisect_right(edges, y) - 1]
                offset, value = y - center, 0
                for coefficient in coefficients:
                    value = (value * offset >> shift) + coefficient
                total += sign * value
                errors += error + 1
        return Ball(mpz(total), errors, -self.bits - 1).add(self.tail, 2 * self.bits)


_shared_kernel = lru_cache(maxsize=2)(_SharedKernel)


class SharedTheta(Theta):
    """(4π/(q√Q))·Σ χ(n)·K(n·√(Q/q)), for a fundamental discriminant −q ≥ −MOST_CONDUCTOR."""

    def __init__(self, character: Character) -> None:
        super().__init__(character, shifted=False)

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        if precision > _MOST_PRECISION:
            return super().evaluate(precision, engine)
        kernel = _shared_kernel(precision)
        total = kernel.sum(-self.q).mul(kernel.pi, kernel.bits)
        return (total.scaled(mpq(4, self.q * _ROOT_OF_Q), kernel.bits),)

    def workload(self, precision: int) -> Workload:
        if precision > _MOST_PRECISION:
            return super().workload(precision)
        terms = math.isqrt(precision * self.q // 4)
        seconds = costs.SHARED_THETA_ROW + costs.SHARED_THETA_BIT * precision * terms
        return Workload(seconds, costs.SHARED_THETA_BYTES * precision, terms)


class _RowOfMany(LValue):
    def automatic(self, precision: int) -> Formula:
        if precision > _MOST_PRECISION:
            return super().automatic(precision)
        return SharedTheta(self.character)


def among_many(discriminant: int) -> Value | None:
    """The L-value of a fundamental discriminant, if it can share the kernel with others."""
    if -MOST_CONDUCTOR <= discriminant < -4:
        return _RowOfMany(KroneckerSymbol(discriminant))
    return None
