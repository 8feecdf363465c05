"""L(2,χ*) in about √q terms, from the functional equation of the theta series of χ*.

With δ = 1 for an odd character and 0 for an even one, α = 1 + δ/2 and any t > 0:

    Γ(α)·L = Σ χ*(n)·n⁻²·Γ(α, πn²t/q) + W·(π/q)^(3/2)·Σ conj χ*(n)·n·Γ(α − 3/2, πn²/qt)

Proof: docs/proofs/l-values.md, "The theta method".
"""

import math
from array import array
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise, repeat
from typing import TYPE_CHECKING, NamedTuple

from gmpy2 import kronecker, mpq, mpz

from catalancli import costs
from catalancli.arithmetic.backend import product_seconds
from catalancli.arithmetic.ball import BOUND_BITS, ZERO, Ball, WideBallError
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.arithmetic.exponential import decay
from catalancli.arithmetic.newton import divide, sqrt
from catalancli.arithmetic.taylor import TaylorModel, gaussian
from catalancli.arithmetic.weights import Weights
from catalancli.characters.character import Character
from catalancli.characters.logarithms import NOT_A_UNIT, exponents_below
from catalancli.scheduling.cores import stop_if_cancelled
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine, pi_workload
from catalancli.values import references
from catalancli.values.dirichlet import theta_sums
from catalancli.values.dirichlet.primitive import PrimitiveFormula
from catalancli.values.dirichlet.theta_sums import STEEPNESS, Stretch

if TYPE_CHECKING:
    from catalancli.expressions.notation import Recipe

_WIDEST = 512
_SEGMENTS = 64
_LEAST_SEGMENT_SECONDS = 0.05
# The first kernel is n⁻² times an integral, and the second n times one.
POWERS_OF_N = (-2, 1)


class _Segment(NamedTuple):
    """The n from `start` up to `stop`: the item of work."""

    start: int
    stop: int
    beyond: Sequence[Ball]  # both integrals from stop − 1/2 on
    exponents: "array[int] | None"  # of a complex character


class Kernels(NamedTuple):
    """All that the work on a segment needs. Its methods run in any process."""

    scales: tuple[Ball, Ball]  # the c of exp(−c·n²) in each of the two sums
    steepest: float
    delta: int
    fundamental: int  # the discriminant of a real character
    order: int
    bits: int
    spare: int  # those of the bits that need not be right
    seconds_per_n: float

    def march(
        self, start: int, stop: int, beyond: Sequence[Ball], widest: int
    ) -> Iterator[tuple[Stretch, list[TaylorModel], list[TaylorModel], list[Ball]]]:
        """Backwards: each stretch with its Gaussians, its integrals, and those from it on."""
        for stretch in reversed(list(theta_sums.stretches(start, stop, self.steepest, widest))):
            stop_if_cancelled()
            first, second = self.scales
            shape = (stretch.width, stretch.center, self.bits, self.spare)
            bells = [gaussian(first, *shape)]
            bells.append(bells[0] if second is first else gaussian(second, *shape))
            steps = [
                theta_sums.tail_integral(bell, stretch, self.delta - power - 1, rest, self.bits)
                for bell, power, rest in zip(bells, POWERS_OF_N, beyond, strict=True)
            ]
            beyond = [rest for _, rest in steps]
            yield stretch, bells, [model for model, _ in steps], beyond

    def integrals(self, ranges: Iterable[tuple[int, int]], engine: Engine) -> list[list[Ball]]:
        """Both integrals over each range alone."""
        return [deque(self.march(a, b, (ZERO, ZERO), b), 1)[0][-1] for a, b in ranges]

    def sums(self, segments: Iterable[_Segment], engine: Engine) -> list[ComplexBall]:
        """The two sums with χ*, and for a complex character the two theta series."""
        delta, bits, is_real = self.delta, self.bits, self.order == 2
        weights = engine.basics.weights(self.order, bits + self.order.bit_length() + 8)
        point, miss = (0, 0) if is_real else (weights.circle.bits, weights.circle.error)
        totals = [[mpz(0)] * 3 for _ in range(2 if is_real else 4)]
        for segment in segments:
            march = self.march(segment.start, segment.stop, segment.beyond, _WIDEST)
            for stretch, bells, integrals, _ in march:
                width, center = stretch.width, stretch.center
                factors = [*zip(integrals, POWERS_OF_N, strict=True), *zip(bells, repeat(delta))]
                models = [f.times_power(width, center, k) for f, k in factors[: len(totals)]]
                degree = max(len(model.coefficients) for model in models)
                parts = self._values(segment, stretch, weights)
                moments = [theta_sums.moments(part, point + 1, degree) for part in parts]
                for total, model in zip(totals, models, strict=True):
                    for i, found in enumerate(moments):
                        total[i] += center**delta * (
                            theta_sums.weighted(model, found, width) >> point
                        )
                    off = 0 if is_real else (miss * model.norm() >> point) + 1
                    total[2] += center**delta * (width * (model.error + off) + degree + 1)
            engine.meter.advance(self.seconds_per_n * (segment.stop - segment.start))
        unit = -bits - delta
        return [
            weights.turned_back(ComplexBall(Ball(x, error, unit), Ball(y, error, unit)))
            for x, y, error in totals
        ]

    def _values(
        self, segment: _Segment, stretch: Stretch, weights: Weights
    ) -> Sequence[Sequence[int | mpz]]:
        """The values of χ* on the stretch: exact integers, or both parts in fixed point."""
        first, width = stretch
        if segment.exponents is None:
            values = list(
                map(kronecker, repeat(mpz(self.fundamental)), range(first, first + width))
            )
            return [[-value for value in values] if weights.exponent(0) else values]
        at = first - segment.start
        points = (
            (0, 0) if k == NOT_A_UNIT else weights.circle.point(weights.exponent(k))
            for k in segment.exponents[at : at + width]
        )
        return list(zip(*points, strict=True))


class Theta(PrimitiveFormula):
    """The formula above at one t. Another t checks χ*, W and both kernels at once."""

    reference = references.DAVENPORT
    guard_bits = 24  # the time grows with more than the square of the precision

    def __init__(self, character: Character, *, shifted: bool) -> None:
        super().__init__(character)
        self.name = "theta-shifted" if shifted else "theta"
        # With t = 1 both sums share their Gaussian. But W is then a quotient of two θ(1), and
        # that is exactly zero for a few complex characters.
        self.root_of_t = mpq(9, 8) if shifted else mpq(1) if character.is_real() else mpq(33, 32)
        self.t = self.root_of_t**2
        self.source = f"the theta series, at t = {self.t}"

    def stop(self, precision: int) -> int:
        """An n past which the terms should add up to less than 2^−precision."""
        reach = math.sqrt((precision + 12) * math.log(2) * self.q * self.t / math.pi)
        stop = math.ceil(reach) + 2
        width = theta_sums.stretch_width(1 << stop.bit_length() - 1, self._steepest(), _WIDEST)
        return stop + -stop % max(1, min(width // 2, 1 << (stop // 16).bit_length()))

    def _steepest(self) -> float:
        return float(math.pi * self.t / self.q)

    def _bits(self, precision: int) -> int:
        """Enough that the errors, which the models carry, should stay near 2^−precision."""
        slope = max(1.5 * STEEPNESS, self._steepest() * (self.stop(precision) + 1))
        return precision + math.ceil(1.5 * slope) + 2 * precision.bit_length() + 12

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        chi, t, bits, stop = self.character, self.t, self._bits(precision), self.stop(precision)
        full = bits + 2 * stop.bit_length()
        c = engine.pi(full).scaled(mpq(1, self.q), full)
        scales = (c, c) if t == 1 else (c.scaled(t, full), c.scaled(1 / t, full))
        seconds = self._sum_seconds(precision)
        kernels = Kernels(
            scales,
            self._steepest(),
            int(chi.odd),
            chi.fundamental,
            chi.order,
            bits,
            max(0, bits - precision - 16),
            seconds / stop,
        )
        with engine.meter.phase("theta"):
            first, second, *thetas = self._sums(kernels, stop, seconds, engine)

        # This is W·t^(δ+1/2).
        if chi.is_real():
            dual = second.scaled(self.root_of_t ** (2 * chi.odd + 1), full)
        else:
            below, above = thetas
            dual = second.conjugate().mul(above, full).mul(below, full)
            size = below.real.mul(below.real, full).add(below.imag.mul(below.imag, full), full)
            dual = ComplexBall(divide(dual.real, size, full), divide(dual.imag, size, full))
        if chi.odd:
            total = first.add(dual.scaled(1 / t**3, full), full)
            factor = c.mul(sqrt(Ball.rational(16 * t**3 / self.q, full), full), full)
        else:
            total, factor = first.scaled(t, full).add(dual, full), c.shifted(1)
        return self._parts(total.mul_real(factor, full))

    def _sums(
        self, kernels: Kernels, stop: int, seconds: float, engine: Engine
    ) -> list[ComplexBall]:
        chi, bits, delta = self.character, kernels.bits, kernels.delta
        name = f"{self._task_name()}, {bits} bits, up to {stop}"
        pieces = max(1, min(_SEGMENTS, int(seconds / _LEAST_SEGMENT_SECONDS)))
        length = stop if pieces == 1 else 1 << (stop // pieces).bit_length()
        # A run that was begun under other estimates goes on with its own segments.
        others = (stop, *(1 << j for j in range(stop.bit_length() + 1)))
        names = ((x, f"{name}, by {x}{end}") for x in others for end in ("", ", integrals"))
        length = next((x for x, begun in names if engine.has_begun(begun)), length)
        ranges = list(pairwise(dict.fromkeys([1, *range(length, stop, length), stop])))
        name += f", by {length}"

        # Each integral is found from the far end, where it is next to nothing.
        bounds = [far_bound(c, stop - 1, bits) for c in kernels.scales]
        rests = [[bound.scaled(stop**delta, BOUND_BITS) for bound in bounds]]
        rests[0][1] = bounds[1].scaled(mpq(stop - 1) ** (delta - 3), BOUND_BITS)
        later, share = ranges[:0:-1], seconds * min(1, _WIDEST / length) / 4
        if later:
            found = engine.each(f"{name}, integrals", kernels.integrals, later, len(later), share)
            for integrals in chain.from_iterable(found):
                rests.append(
                    [a.add(b, 3 * bits) for a, b in zip(rests[-1], integrals, strict=True)]
                )

        table = None if chi.is_real() else exponents_below(chi, stop)
        segments = (
            _Segment(a, b, beyond, table and table[a:b])
            for (a, b), beyond in zip(ranges, reversed(rests), strict=True)
        )
        # What the n from `stop` on add to each of the four sums.
        tails = [
            divide(bound.scaled(mpq(stop - 1) ** (delta - 3), BOUND_BITS), c, BOUND_BITS)
            for bound, c in zip(bounds, kernels.scales, strict=True)
        ]
        totals = [ComplexBall(tail, tail) for tail in (*tails, *bounds)]
        for found_sums in engine.each(name, kernels.sums, segments, len(ranges), seconds):
            totals = [a.add(b, 3 * bits) for a, b in zip(totals, found_sums, strict=False)]
        return totals

    def _sum_seconds(self, precision: int) -> float:
        """The degrees fall with the ratio of n to a stretch's width."""
        stop, bits = self.stop(precision), self._bits(precision)
        parts, sides = (1, 1 + (self.t != 1)) if self.character.is_real() else (2, 2)
        product = product_seconds(bits) - product_seconds(0)
        seconds, start = 0.0, 1
        while start < stop:
            end = min(stop, 2 * start)
            width = theta_sums.stretch_width(start, self._steepest(), _WIDEST)
            live = bits * (1 - start * end / stop**2 * 0.9)
            # The kernel's pole at 0 sets the degree, or else the Gaussian's slope does.
            slope = self._steepest() * width * end
            degree = live / min(math.log2(2.5 * start / width), max(1, math.log2(live / 8 / slope)))
            models = costs.THETA_COEFFICIENT + costs.THETA_MODEL_COEFFICIENT * (sides + parts)
            coefficient = models * _longer(live) + (sides / 2 + parts) * product
            moment_bits = parts * live / 2 + degree * math.log2(width + 1)
            moment = parts * costs.THETA_MOMENT * _longer(moment_bits)
            value = (
                costs.THETA_REAL_VALUE if parts == 1 else costs.THETA_COMPLEX_VALUE + 4 * product
            )
            each = (costs.THETA_STRETCH + degree * coefficient) / width + degree * moment + value
            seconds += (end - start) * each
            start = end
        # The models have more coefficients than that, the more so at a high precision.
        return seconds * 1.5 * min(_longer(2 * bits), 2)

    def workload(self, precision: int) -> Workload:
        precision = min(precision, 10**15)  # it is hopeless long before
        stop, bits = self.stop(precision), self._bits(precision)
        seconds, memory = self._sum_seconds(precision), 5 * bits * bits / 8
        if not self.character.is_real():
            seconds += costs.DISCRETE_LOGARITHM * stop + costs.BABY_STEP * math.sqrt(self.q)
            memory += costs.THETA_VALUE_BYTES * stop + costs.UNIT_BYTES * math.sqrt(
                self.character.order
            )
        return Workload(seconds, memory, 2 * stop).independent() + pi_workload(bits)

    def recipe(self) -> "Recipe":
        from catalancli.expressions.notation import Definition

        chi = self.character
        weight, alpha, dual = ("*n", "3/2", "0") if chi.odd else ("", "1", "-1/2")
        root = [
            Definition("W", f"H(1/t)/({'t*' * chi.odd}sqrt(t)*conj(H(t)))"),
            Definition("H(y)", f"Sum(chi(n){weight}*exp(-c*n**2*y), n, 1, N)"),
        ]
        return self._recipe(
            f"{'2/sqrt(pi)*(' if chi.odd else '('}S + {'' if chi.is_real() else 'W*'}c*sqrt(c)*U)",
            definitions=[
                Definition("S", f"Sum(chi(n)/n**2*Gamma({alpha}, c*n**2*t), n, 1, N)"),
                Definition("U", f"Sum(conj(chi(n))*n*Gamma({dual}, c*n**2/t), n, 1, N)"),
                *([] if chi.is_real() else root),
                Definition("c", f"pi/{self.q}"),
                Definition("t", str(self.t)),
                Definition("N", str(self.stop(170))),
            ],
            remark=r"$\Gamma(a, x)$ is the upper incomplete gamma function. The sums are infinite; "
            "this $N$ gives 50 digits, and it grows with the square root of the digits.",
        )


def _longer(bits: float) -> float:
    return 1 + bits / costs.THETA_DOUBLING_BITS


def far_bound(c: Ball, y: int, bits: int) -> Ball:
    """A ball around zero that holds exp(−c·y²)/c, where c·y² ≥ 1."""
    exponent = c.scaled(y * y, bits)
    if exponent.lower() < 1:
        raise WideBallError("too few terms for the bound of the tail")
    return divide(decay(exponent, 2 * bits), c, BOUND_BITS).symmetric()
