"""Complex balls, as a real ball for each part."""

from dataclasses import dataclass

from catalancli.arithmetic.backend import sums_of_products
from catalancli.arithmetic.ball import ONE, ZERO, Ball, Rational, product_around


@dataclass(slots=True)
class ComplexBall:
    real: Ball
    imag: Ball

    def conjugate(self) -> "ComplexBall":
        return ComplexBall(self.real, -self.imag)

    def center(self) -> "ComplexBall":
        return ComplexBall(self.real.center(), self.imag.center())

    def add(self, other: "ComplexBall", precision: int) -> "ComplexBall":
        return ComplexBall(
            self.real.add(other.real, precision), self.imag.add(other.imag, precision)
        )

    def scaled(self, factor: Rational, precision: int) -> "ComplexBall":
        return ComplexBall(self.real.scaled(factor, precision), self.imag.scaled(factor, precision))

    def mul_real(self, factor: Ball, precision: int) -> "ComplexBall":
        return ComplexBall(self.real.mul(factor, precision), self.imag.mul(factor, precision))

    def mul(self, other: "ComplexBall", precision: int) -> "ComplexBall":
        parts = (self.real, self.imag, other.real, other.imag)
        pairs = ((0, 2), (1, 3), (0, 3), (1, 2))
        mids = sums_of_products([part.mid for part in parts], [[pair] for pair in pairs])
        ac, bd, ad, bc = (
            product_around(mid, parts[i], parts[j], precision)
            for mid, (i, j) in zip(mids, pairs, strict=True)
        )
        return ComplexBall(ac.sub(bd, precision), ad.add(bc, precision))

    def square(self, precision: int) -> "ComplexBall":
        a, b = self.real, self.imag
        real = a.add(b, precision).mul(a.sub(b, precision), precision)
        return ComplexBall(real, a.mul(b, precision).shifted(1))

    def power(self, exponent: int, precision: int) -> "ComplexBall":
        """The ball to a power that is not negative."""
        result = self if exponent else COMPLEX_ONE
        for bit in bin(exponent)[3:]:
            result = result.square(precision)
            if bit == "1":
                result = result.mul(self, precision)
        return result


COMPLEX_ONE = ComplexBall(ONE, ZERO)
