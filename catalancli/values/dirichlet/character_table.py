"""L(2,χ) for all characters of a modulus at once: the Fourier transform of ψ′(a/q)/q².

Proofs: docs/proofs/l-values.md, "The table".
"""

from math import gcd, lcm
from typing import NamedTuple

from gmpy2 import mpq, mpz

from catalancli import costs
from catalancli.arithmetic.circle import Point
from catalancli.arithmetic.fourier import Axis, negated_indices, real_transform, transform_cost
from catalancli.characters.character import ConreyCharacter
from catalancli.characters.unit_group import Generator, generators, walk
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine, pi_workload
from catalancli.values.trigamma.euler_maclaurin import LEAST_MODULUS
from catalancli.values.trigamma.tabulation import BySeries, BySumming, Tabulation


class Traits(NamedTuple):
    """The Conrey numbers of a character and of its conjugate, and what the two share."""

    number: int
    conjugate: int
    conductor: int
    order: int
    odd: bool


class Column(NamedTuple):
    """The values for at least one character of each conjugate pair, in units of 2^−bits."""

    characters: list[Traits]
    points: list[Point]
    error: int | mpz
    bits: int


def tabulations(q: int) -> list[Tabulation]:
    """The ways to a table's input. No two share a series."""
    series: list[Tabulation] = [BySeries(q, paired=True), BySeries(q, paired=False)]
    if q < LEAST_MODULUS:
        return series
    return [*series, BySumming(q, doubled=False), BySumming(q, doubled=True)]


class CharacterTable:
    def __init__(self, tabulation: Tabulation) -> None:
        self.tabulation, self.name = tabulation, tabulation.name
        self.q, self.size = tabulation.q, tabulation.size
        # The transform halves its first axis.
        self.basis = sorted(generators(self.q), key=lambda generator: -generator.order)

    def _bits(self, precision: int) -> int:
        """Enough that the error, which the transform bounds, should stay near 2^−precision."""
        return precision + 2 * self.size.bit_length() + 10

    def evaluate(self, precision: int, engine: Engine) -> Column:
        q, bits = self.q, self._bits(precision)
        if q <= 2:
            return self._zeta_2(bits, engine)
        sign = engine.basics.direction
        basis = [g._replace(residue=pow(g.residue, sign, q)) for g in self.basis]
        units = [a for a, _ in walk(q, basis, [0] * len(basis))]
        # The character with the number g^k takes g^j to χ_g(g)^(jk), and χ_g has g's order.
        axes = [Axis(order, ConreyCharacter(q, g).exponent(g)) for g, order, _ in basis]
        values, error = self.tabulation.values(precision, bits, engine)
        with engine.meter.phase("characters", self._transform_workload(bits).seconds):
            # Their true sum is at most ζ(2), which is below the 2 that the transform allows.
            ordered = [-values[a] for a in units] if sign < 0 else [values[a] for a in units]
            del values
            points, error = real_transform(ordered, axes, error, bits)
        if sign < 0:
            points = [(-x, -y) for x, y in points]
        return Column(_traits(q, basis, units, negated_indices(axes)), points, error, bits)

    def _zeta_2(self, bits: int, engine: Engine) -> Column:
        value = engine.pi(bits).power(2, bits).scaled(mpq(1, 4 + 2 * self.q), bits).in_units(-bits)
        return Column([Traits(1, 1, 1, 1, False)], [(value.mid, mpz(0))], value.rad, bits)

    def _transform_workload(self, bits: int) -> Workload:
        seconds, memory = transform_cost([generator.order for generator in self.basis], bits)
        return Workload(seconds + self.size * costs.UNIT, memory)

    def workload(self, precision: int) -> Workload:
        bits = self._bits(precision)
        if self.q <= 2:
            return pi_workload(bits)
        steps = self.tabulation.workload(precision) + self._transform_workload(bits)
        return steps.holding(self.size * (bits / 4 + costs.UNIT_BYTES))


def _traits(q: int, basis: list[Generator], units: list[int], opposite: list[int]) -> list[Traits]:
    """The traits at each index of the transform, from the character's order on each generator."""
    found = [(1, 1, False)]
    for axis, (residue, length, prime) in enumerate(basis):
        # Modulo a power of 2, the generator 5 has no say in the parity.
        is_five = prime == 2 and residue % 4 == 1
        least, power = 4 if is_five else prime, prime ** q.bit_length()
        orders = [length // gcd(length, k) for k in range(length if axis else length // 2 + 1)]
        conductors = {order: least * gcd(order, power) for order in set(orders)} | {1: 1}
        found = [
            (lcm(conductor, conductors[own]), lcm(order, own), odd != (k % 2 > is_five))
            for conductor, order, odd in found
            for k, own in enumerate(orders)
        ]
    return [Traits(units[i], units[opposite[i]], *traits) for i, traits in enumerate(found)]
