"""The identities of the paper's sections 1 to 3, in its order."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice

from flint import arb, fmpz_poly
from gmpy2 import mpq

from catalancli.expressions.angles import HALF
from catalancli.expressions.tree import Node
from catalancli.paper.identities.checking import Cases, Identity
from catalancli.paper.identities.sides import QUADRATURE_DIGITS, Sides, sqrt, tan, to_fmpq
from catalancli.paper.relations.proofs import multiplication
from catalancli.series.recurrence import Recurrence, geometric
from catalancli.values.catalan.bradley_family import FamilyMember
from catalancli.values.catalan.constant import DEFINITION, EXAMPLE_3
from catalancli.values.clausen.log_tangent import (
    cosine_and_sine_powers,
    cosine_powers,
    sine_powers,
    tangent_powers,
)
from catalancli.values.clausen.sine_sums import SineSum

_QUARTER = mpq(1, 4)
_T = fmpz_poly([0, 1])

# L(2k+1) = φ^(2k+1) − φ^−(2k+1) is at most 2·φ^2k, and φ² < 2.62.
_ODD_LUCAS = Recurrence((1, -3, 1), (1, 4), mpq(2), mpq(262, 100))


def _angles(text: str) -> list[mpq]:
    return [mpq(word) for word in text.split()]


def _theorem_1(sides: Sides) -> Cases:
    for r in _angles("1/7 1/4 2/5"):
        yield sides.by_quadrature(r), sides.formula(SineSum(-1, r, step=2).term_by_term())


def _theorem_1_grouped(sides: Sides) -> Cases:
    return ((sides.by_quadrature(r), sides.by_classes(r)) for r in _angles("1/7 1/4 2/5"))


def _expansion(kind: Callable[[mpq], Node], angles: str, sides: Sides) -> Cases:
    return ((sides.by_classes(r), sides.expansion(kind(r))) for r in _angles(angles))


def _theorem_3(sides: Sides) -> Cases:
    return ((sides.by_powers(r), sides.by_powers(HALF - r)) for r in _angles("1/20 1/7 2/11"))


def _lemma_1(_: Sides) -> Cases:
    for m in (3, 5, 7, 9, 21):
        for x in (arb(1) / 7, sqrt(2), arb(-3)):
            steps = (arb.pi() * j / m for j in range(1, m // 2 + 1))
            yield (m * x).tan() / x.tan(), math.prod((a + x).tan() * (a - x).tan() for a in steps)


def _theorem_4(sides: Sides) -> Cases:
    for m, r in zip((3, 3, 5, 7, 9), _angles("1/9 1/20 1/15 1/21 1/27"), strict=True):
        yield sides.by_classes(m * r), sides.combination(multiplication(m, r))


def _transformations(members: Sequence[int], sides: Sides) -> Cases:
    for n in members:
        terms = [(mpq(2 * j - 1, 8 * n + 4), (-1) ** (j + n + 1)) for j in range(1, n + 1)]
        yield sides.catalan, sides.combination(terms) * (2 * n + 1) / (n + n % 2)


def _example_1(sides: Sides) -> Cases:
    left = 2 * sides.by_classes(_QUARTER)
    yield left, 3 * sides.by_powers(mpq(1, 12))
    yield left, 5 * sides.by_powers(mpq(3, 20)) - 5 * sides.by_powers(mpq(1, 20))


def _family(members: Sequence[int], sides: Sides) -> Cases:
    return ((sides.catalan, sides.formula(FamilyMember(n))) for n in members)


def _tangent_polynomials(k: int) -> tuple[fmpz_poly, fmpz_poly]:
    """p_k and q_k, by equation (10)."""
    p, q = fmpz_poly([]), fmpz_poly([1])
    for _ in range(k):
        p, q = p + _T * q, q - _T * p
    return p, q


def _at(polynomial: fmpz_poly, x: arb) -> arb:
    return sum((c * x**i for i, c in enumerate(polynomial.coeffs())), arb(0))


def _multiple_angles(_: Sides) -> Cases:
    for k in range(1, 13):
        p, q = _tangent_polynomials(k)
        yield arb(k).tan(), _at(p, arb(1).tan()) / _at(q, arb(1).tan())


def _tangents_are_roots(_: Sides) -> Cases:
    for n in range(1, 9):
        p, q = _tangent_polynomials(2 * n + 1)
        for j in range(1, n + 1):
            t = tan(mpq(2 * j - 1, 8 * n + 4))
            yield _at(p, t), (-1) ** (j + 1) * _at(q, t)


def _two_steps(_: Sides) -> Cases:
    minus, plus = 1 - 2 * _T - _T**2, 1 + 2 * _T - _T**2
    for k in range(1, 42, 2):
        (p, q), (next_p, next_q) = _tangent_polynomials(k), _tangent_polynomials(k + 2)
        yield next_p + next_q, minus * p + plus * q
        yield next_p - next_q, plus * p - minus * q


def _end_coefficients(_: Sides) -> Cases:
    for k in range(1, 42, 2):
        p, q = _tangent_polynomials(k)
        for polynomial in (p + q, p - q):
            yield abs(polynomial[0] * polynomial.leading_coefficient()), 1


def _remark_1(_: Sides) -> Cases:
    for n in range(1, 9):
        signs = {j: (-1) ** (n - j + 1 if n % 2 else j) for j in range(1, n + 1)}
        roots = [
            2 * sign * arb.cos_pi_fmpq(to_fmpq(mpq(j, 2 * n + 1))) for j, sign in signs.items()
        ]
        for k, value in enumerate(islice(FamilyMember(n).power_sum_sequence().values(), 20)):
            yield sum(root**k for root in roots), arb(int(value))


def _ramanujan(sides: Sides) -> Cases:
    for logarithm in ((2 + sqrt(3)).log(), -tan(mpq(1, 12)).log()):
        yield sides.catalan, (arb.pi() * logarithm + 3 * sides.damped()) / 8


def _denested() -> arb:
    root = sqrt(50 - 22 * sqrt(5))
    return (10 + root) / (10 - root)


def _corollary_1(sides: Sides) -> Cases:
    yield sides.catalan, (arb.pi() * _denested().log() + 5 * sides.damped(_ODD_LUCAS)) / 8


def _denesting(_: Sides) -> Cases:
    yield tan(mpq(1, 20)) / tan(mpq(3, 20)) ** 3, _denested()


def _radicals(_: Sides) -> Cases:
    t, root = tan(mpq(1, 20)), sqrt(5 + 2 * sqrt(5))
    yield (t - 1) ** 5, 20 * t**2 * (t - 1)
    yield (t - 1) ** 2, 2 * t * sqrt(5)
    yield t, (root - sqrt(5)) / (root + sqrt(5))
    yield tan(mpq(3, 20)), (root - 1) / (root + 1)
    yield 5 * sqrt(50 - 22 * sqrt(5)) * (3 + sqrt(5)), 10 * (3 - sqrt(5)) * root


def _example_4(sides: Sides) -> Cases:
    right = arb.pi() * sqrt(3) / 18 * arb(3).log() + sides.damped(geometric(1, 3)) / 2
    yield sides.l_value(6, {1: 1, 5: -1}), right


def _example_5(sides: Sides) -> Cases:
    right = arb.pi() * sqrt(2) / 8 * (1 + sqrt(2)).log() + sides.damped(geometric(1, 2)) / 2
    yield sides.l_value(8, {1: 1, 3: 1, 5: -1, 7: -1}), right


THEOREMS = (
    Identity(
        "(1)",
        "G = Σ (−1)^k/(2k+1)²",
        lambda sides: [(sides.catalan, sides.formula(DEFINITION))],
        most_digits=8,
        slow=True,
    ),
    Identity(
        "(4)",
        "G = −∫ log tan θ dθ from 0 to π/4",
        lambda sides: [(sides.catalan, -sides.by_quadrature(_QUARTER))],
        QUADRATURE_DIGITS,
    ),
    Identity("Theorem 1", "∫ log tan = −Σ sin((4k+2)x)/(2k+1)²", _theorem_1, 7, slow=True),
    Identity("Theorem 1", "the same, by residue classes", _theorem_1_grouped, QUADRATURE_DIGITS),
    Identity(
        "Theorem 2", "T in powers of sin 2x", partial(_expansion, sine_powers, "1/20 1/9 1/7")
    ),
    Identity(
        "Section 2.1", "T in powers of tan x", partial(_expansion, tangent_powers, "1/20 1/5")
    ),
    Identity("Section 2.1", "T in powers of cos x", partial(_expansion, cosine_powers, "1/5 2/5")),
    Identity(
        "Section 2.1",
        "T in powers of cos x and sin x",
        partial(_expansion, cosine_and_sine_powers, "1/5 1/4 2/7"),
    ),
    Identity("Theorem 3", "T(r) = T(1/2 − r)", _theorem_3),
    Identity("Lemma 1", "tan mx/tan x = Π tan(jπ/m + x) tan(jπ/m − x)", _lemma_1),
    Identity("Theorem 4", "T(mr) = m Σ T(j/m + r) − m Σ T(j/m − r)", _theorem_4),
    Identity(
        "Theorem 5", "G from values of T, for n = 1, 3, 5", partial(_transformations, (1, 3, 5))
    ),
    Identity(
        "Theorem 6", "G from values of T, for n = 2, 4, 6", partial(_transformations, (2, 4, 6))
    ),
    Identity("Example 1", "2T(1/4) = 3T(1/12) = 5T(3/20) − 5T(1/20)", _example_1),
    Identity("Theorem 7", "G from u_n and F_n, for n = 1, 3, 5", partial(_family, (1, 3, 5))),
    Identity("(10)", "tan kx = p_k(tan x)/q_k(tan x)", _multiple_angles),
    Identity("Theorem 7", "the tangents in u_n are roots of p_k ± q_k", _tangents_are_roots),
    Identity("(11), (12)", "p_k ± q_k two steps on", _two_steps),
    Identity("Theorem 7", "p_k ± q_k has ±1 at both ends, for odd k", _end_coefficients),
    Identity("Remark 1", "F_n(k), a sum of cosines, obeys its recurrence", _remark_1),
    Identity("Example 2", "Ramanujan's formula (2), with log(2 + √3)", _ramanujan),
    Identity("Theorem 8", "G from u_n and F_n, for n = 2, 4, 6", partial(_family, (2, 4, 6))),
    Identity("Corollary 1", "formula (3), with Lucas numbers", _corollary_1),
    Identity("(13)", "the denesting of tan(π/20)/tan³(3π/20)", _denesting),
    Identity("(14), (15)", "tan(π/20) and tan(3π/20) in radicals", _radicals),
    Identity(
        "Example 3",
        "G = (1/2) Σ 4^k/((2k+1)² C(2k,k))",
        lambda sides: [(sides.catalan, sides.formula(EXAMPLE_3))],
        most_digits=2,
        slow=True,
    ),
    Identity("Example 4", "L(2,χ_6) from log 3 and 3^k", _example_4),
    Identity("Example 5", "L(2,χ_8) from log(1 + √2) and 2^k", _example_5),
)
