"""Bits of G far from the point, without the earlier ones (docs/proofs/extraction.md).

G = Σ_{k≥0} 4096^−(k+1) Σ_j c_j/(24k + j)²
"""

from collections.abc import Iterator
from math import gcd, lcm

from catalancli.arithmetic.ball import WideBallError
from catalancli.arithmetic.quotients import Quotients

NAME, SOURCE = "bbp", "Bailey, Borwein, Mattingly and Wightwick (2013)"

COEFFICIENTS = {
    2: 36864, 3: -30720, 4: -30720, 6: -6144, 7: -1536, 9: 2304, 10: 2304, 11: 384,
    12: 1536, 14: 768, 15: 480, 19: 24, 20: -120, 21: -36, 22: 48, 23: -6,
}  # fmt: skip

# With these integers, G = Σ_m C_(m mod 24)·2^−⌈m/2⌉/m².
_C = {j: (c << (j + 1) // 2) // 4096 for j, c in COEFFICIENTS.items()}

# Terms whose m differ only by these factors share a modulus, and most of their work.
_FACTORS = (1, 2, 3, 4, 6, 9, 12, 18, 36)
_TAIL = 32 * max(map(abs, _C.values()))


class Window:
    """2^end·G modulo 2^bits is the total of the `sums`, give or take the `radius`.

    Checkpoints count the n of the sums in this order, so it must never change.
    """

    def __init__(self, end: int, bits: int) -> None:
        self.end, self.bits, self.sums = end, bits, list(_sums(end - 4))
        self.terms = sum(len(x.numbers) * len(x.weights) for x in self.sums)
        floors = sum(len(x.numbers) * sum(map(abs, x.weights.values())) for x in self.sums)
        self.radius = floors + _TAIL

    def places(self, total: int, count: int) -> str:
        """Its first hexadecimal places. Raises WideBallError unless the total decides them."""
        guard = self.bits - 4 * count
        if (lowest := total - self.radius >> guard) != total + self.radius >> guard:
            raise WideBallError
        return f"{lowest % 16**count:0{count}x}"


def _sums(exponent: int) -> Iterator[Quotients]:
    """The terms with ⌈m/2⌉ ≤ exponent, as m = s·n with s = gcd(m, 36).

    One sum takes the n of a residue modulo 24 that have the same s within that bound.
    """
    for residue in range(1, 24, 2):
        factors = [s for s in _FACTORS if gcd(s * residue, 36) == s and s * residue % 24 in _C]
        start = residue
        while factors:
            numbers = range(start, 2 * exponent // factors[-1] + 1, 24)
            if numbers:
                common = gcd(9, *factors)  # it moves to n, which brings the s closer together
                scale = lcm(*(gcd(9, s) for s in factors)) // common
                weights = {
                    s // common: _C[s * residue % 24] * (4 * scale * common // s) ** 2
                    for s in factors
                }
                moved = range(common * start, common * numbers.stop, common * 24)
                yield Quotients(exponent, scale, moved, weights)
            start += 24 * len(numbers)
            factors.pop()
