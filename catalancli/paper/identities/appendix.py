"""The identities of the paper's appendix: series for zeta values, and relations among T."""

import re
from functools import partial

from flint import arb
from gmpy2 import mpq

from catalancli.paper.identities.checking import Cases, Identity
from catalancli.paper.identities.sides import QUADRATURE_DIGITS, Sides

# Equations (17) to (39). What a row says is what is evaluated.
RELATIONS = (
    "T(1/2) = 0",
    "T(1/3) = T(1/6)",
    "T(1/8) = T(3/8)",
    "3T(4/9) = T(1/3) + 3T(2/9) − 3T(1/9)",
    "T(2/10) = T(3/10)",
    "T(1/10) = T(2/5)",
    "T(1/12) = T(5/12)",
    "2T(1/4) = 3T(1/12)",
    "T(3/14) = T(4/14)",
    "T(5/14) = T(1/7)",
    "T(1/14) = T(3/7)",
    "3T(2/5) = −3T(1/15) + T(1/5) + 3T(4/15)",
    "3T(7/15) = −3T(2/15) + 3T(1/5) + T(2/5)",
    "15T(1/15) = 15T(2/15) − 5T(1/5) + 9T(1/3) − 10T(2/5)",
    "T(3/16) = T(5/16)",
    "T(1/16) = T(7/16)",
    "T(2/9) = T(5/18)",
    "T(1/9) = T(7/18)",
    "T(1/18) = T(4/9)",
    "3T(1/18) = 3T(5/18) + T(1/3) − 3T(7/18)",
    "T(3/20) = T(7/20)",
    "T(1/20) = T(9/20)",
    "5T(3/20) = 5T(1/20) + 2T(1/4) = 5T(7/20)",
)
_FIRST_NUMBER = 17
_MISPRINTS = {20: "3T(4/9) = T(1/3) + T(2/9) − 3T(1/9)"}


def parse_side(text: str) -> list[tuple[mpq, int]]:
    """The (argument, coefficient) pairs of a sum such as `T(1/3) − 3T(1/9)`."""
    terms = re.findall(r"(−?) ?(\d*)T\((.*?)\)", text)
    return [(mpq(r), int(factor or 1) * (-1 if minus else 1)) for minus, factor, r in terms]


def _relation(statement: str, sides: Sides) -> Cases:
    """The left side by Theorem 1, and the others by power series."""
    first, *others = map(parse_side, statement.split("="))
    left = sum(coefficient * sides.by_classes(r) for r, coefficient in first)
    return [(left, sides.combination(other)) for other in others]


def _relations() -> list[Identity]:
    # Every series for T(1/2) is zero term by term, so only the integral makes a check.
    identities = [
        Identity(
            f"({_FIRST_NUMBER})",
            RELATIONS[0],
            lambda sides: [(sides.by_quadrature(mpq(1, 2)), arb(0))],
            QUADRATURE_DIGITS,
        )
    ]
    for number, statement in enumerate(RELATIONS[1:], _FIRST_NUMBER + 1):
        source = f"({number})"
        if wrong := _MISPRINTS.get(number):
            identities.append(Identity(source, wrong, partial(_relation, wrong), misprinted=True))
            source += " fixed"
        identities.append(Identity(source, statement, partial(_relation, statement)))
    return identities


def _zeta(s: int, factor: mpq, sides: Sides) -> Cases:
    series = sides.central_binomial_sum(s, (-1) ** s)
    yield sides.zeta(s), series * int(factor.numerator) / int(factor.denominator)


def _zeta_7(sides: Sides) -> Cases:
    harmonic = sides.central_binomial_sum(3, -1, harmonic=True)
    yield sides.zeta(7), (5 * sides.central_binomial_sum(7, -1) + 25 * harmonic) / 2


APPENDIX = (
    Identity("Appendix", "ζ(2) = 3 Σ 1/(k² C(2k,k))", partial(_zeta, 2, mpq(3))),
    Identity("Appendix", "ζ(3) = (5/2) Σ (−1)^(k−1)/(k³ C(2k,k))", partial(_zeta, 3, mpq(5, 2))),
    Identity("Appendix", "ζ(4) = (36/17) Σ 1/(k⁴ C(2k,k))", partial(_zeta, 4, mpq(36, 17))),
    Identity("Appendix", "ζ(7) from two such series, one with Σ 1/j⁴", _zeta_7),
    *_relations(),
)
