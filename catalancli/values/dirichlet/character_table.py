"""L(2,χ) for all characters of a modulus at once: the Fourier transform of ψ′(a/q)/q².

Proofs: docs/proofs/l-values.md, "The table".
"""

from gmpy2 import mpq, mpz

from catalancli.arithmetic.ball import ZERO, Ball
from catalancli.arithmetic.fourier import Axis, transform, transform_cost
from catalancli.characters.character import ConreyCharacter
from catalancli.characters.factoring import totient
from catalancli.characters.unit_group import generators, walk
from catalancli.series.engine import Engine
from catalancli.series.workload import Workload
from catalancli.values.trigamma.euler_maclaurin import (
    LEAST_MODULUS,
    summed_trigammas,
    summing_workload,
)
from catalancli.values.trigamma.reflection import mirrored_trigammas, mirrored_workload
from catalancli.values.trigamma.residue_sums import (
    working_bits,
)

_UNIT_SECONDS = 2e-5


class CharacterTable:
    """L(2,χ) for all characters of a modulus."""

    name = "trigamma"

    def __init__(self, modulus: int) -> None:
        self.q, self.size = modulus, totient(modulus)
        self.basis = generators(modulus)

    def conjugate(self, number: int) -> int:
        """The Conrey number of the conjugate character."""
        return pow(number, -1, self.q) or 1

    def _units(self) -> list[int]:
        return [a for a, _ in walk(self.q, self.basis, [0] * len(self.basis))]

    def evaluate(self, precision: int, engine: Engine) -> dict[int, tuple[Ball, Ball]]:
        """Both parts of the value, by Conrey number, for one character of each conjugate pair."""
        bits, units = working_bits(self.q, precision), self._units()
        values = self._trigammas(units, precision, bits, engine)
        with engine.meter.phase("characters", self._transform_workload(bits).seconds):
            # Their true sum is at most ζ(2), which is below the 2 that `transform` allows.
            terms = [values.pop(a).scaled(mpq(1, self.q**2), bits).in_units(-bits) for a in units]
            points = [(term.mid, mpz(0)) for term in terms]
            sums, error = transform(points, self._axes(), sum(term.rad for term in terms), bits)
        parts = {}
        for number, (real, imag) in zip(units, sums, strict=True):
            if number <= (conjugate := self.conjugate(number)):
                imaginary = ZERO if number == conjugate else Ball(imag, error, -bits)
                parts[number] = Ball(real, error, -bits), imaginary
        return parts

    def _axes(self) -> list[Axis]:
        """The character with the number g^k takes g^j to χ_g(g)^(jk), and χ_g has g's order."""
        return [Axis(order, ConreyCharacter(self.q, g).exponent(g)) for g, order in self.basis]

    def _trigammas(
        self, units: list[int], precision: int, bits: int, engine: Engine
    ) -> dict[int, Ball]:
        """ψ′(a/q) for each unit a: a series below 1/2, and the reflection formula above."""
        q = self.q
        if q <= 2:
            pi = engine.pi(bits)
            return {1: pi.mul(pi, bits).scaled(mpq(1, 6 if q == 1 else 2), bits)}
        lower = sorted(a for a in units if 2 * a < q)
        values = {}
        pairs = mirrored_trigammas(lower, len(lower), q, precision, engine)
        for a, pair in zip(lower, pairs, strict=True):
            values[a], values[q - a] = pair
        return values

    def _transform_workload(self, bits: int) -> Workload:
        seconds, memory = transform_cost([generator.order for generator in self.basis], bits)
        return Workload(seconds + self.size * _UNIT_SECONDS, memory)

    def workload(self, precision: int) -> Workload:
        bits = working_bits(self.q, precision)
        steps = self._trigamma_workload(precision, bits) + self._transform_workload(bits)
        return steps.holding(self.size * (bits / 4 + 400))

    def _trigamma_workload(self, precision: int, bits: int) -> Workload:
        return mirrored_workload(self.size // 2, self.q, precision)


class EulerMaclaurinTable(CharacterTable):
    """The same table without the series engine: quicker for many residues and few digits."""

    name = "euler-maclaurin"

    def _trigammas(
        self, units: list[int], precision: int, bits: int, engine: Engine
    ) -> dict[int, Ball]:
        values = summed_trigammas(units, self.q, precision, engine.meter)
        return dict(zip(units, values, strict=True))

    def _trigamma_workload(self, precision: int, bits: int) -> Workload:
        return summing_workload(self.size, self.q, precision)


def quickest_table(modulus: int, precision: int) -> CharacterTable:
    tables = [CharacterTable(modulus)]
    if modulus >= LEAST_MODULUS:
        tables.append(EulerMaclaurinTable(modulus))
    return min(tables, key=lambda table: table.workload(precision).seconds)
