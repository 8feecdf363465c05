"""The recipe of each formula. The tests run its scripts against what `compute` prints."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import singledispatch
from math import isqrt

from gmpy2 import kronecker, mpq

from catalancli.arithmetic.fractions import as_fraction
from catalancli.errors import InputError
from catalancli.paper.statements import references
from catalancli.paper.statements.recipe import (
    Definition,
    Recipe,
    added,
    angle,
    multiple,
    polynomial_in,
    product_in,
)
from catalancli.series.polynomials import Product
from catalancli.values.catalan.bradley_family import FamilyMember
from catalancli.values.catalan.constant import DEFINITION, PILEHROOD
from catalancli.values.clausen.clausen import Dilogarithm, HalfAngleSinePowers
from catalancli.values.clausen.expansions import ExactZero, Expansion, PowerFormula
from catalancli.values.clausen.log_tangent import (
    CosineAndSinePowers,
    CosinePowers,
    SinePowers,
    TangentPowers,
)
from catalancli.values.clausen.sine_sums import ByPairs, ByTrigamma, TermByTerm
from catalancli.values.dirichlet.closed_forms import GaussSum, Siegel
from catalancli.values.dirichlet.euler_factors import Induced, real_euler_factors
from catalancli.values.dirichlet.primitive import (
    AllResidues,
    EulerMaclaurin,
    HalfOfTheResidues,
    PairsOfResidues,
    Sines,
)
from catalancli.values.dirichlet.theta import Theta
from catalancli.values.formula import Formula, SeriesFormula
from catalancli.values.trigamma.paired import PAIRED_DIGITS_PER_TERM
from catalancli.values.trigamma.pairing import Pair
from catalancli.values.trigamma.series import DIGITS_PER_TERM

_MOST_ANGLE_DIGITS = 1000

_TRIGAMMA = (
    Definition("trigamma(x)", "1/x**2*Series(u(n, x), v(n, x), n, 0)"),
    Definition("u(n, x)", "p(n, x)/(2*(2*n + 1)*(2*n + x + 1)**2)"),
    Definition("v(n, x)", "(n + 1)**3*(n + x)**2/(2*(2*n + 1)*(2*n + x + 1)**2*(2*n + x + 2)**2)"),
    Definition(
        "p(n, x)",
        "21*n**3 + (28*x + 27)*n**2 + (13*x**2 + 22*x + 12)*n + 2*x**3 + 5*x**2 + 4*x + 2",
    ),
)
_ODD_PART = Definition("f(x)", "2*trigamma(x) - pi**2/sin(pi*x)**2")
_PAIRED = (
    Definition("D(x, y)", "(y - x)/(x*y)**2*Series(u(n, x, y), v(n, x, y), n, 0)"),
    Definition("u(n, x, y)", "A(n, x + y, x*y)/(2*(2*n + 1)*c(2*n + 1, x, y))"),
    Definition(
        "v(n, x, y)",
        "-((n + 1)**3*((n + 1)**2 - (x - y)**2)*c(n, x, y))"
        "/(2*(2*n + 1)*c(2*n + 1, x, y)*c(2*n + 2, x, y))",
    ),
    Definition("c(n, x, y)", "(n + x)**2*(n + y)**2"),
    Definition(
        "A(n, s, p)",
        "205*n**6 + (496 + 287*s)*n**5 + (485 + 579*s + 135*s**2 + 124*p)*n**4"
        " + (240 + 458*s + 222*s**2 + 21*s**3 + (176 + 120*s)*p)*n**3"
        " + (60 + 176*s + 137*s**2 + 27*s**3)*n**2 + ((82 + 134*s + 28*s**2)*p + 29*p**2)*n**2"
        " + (6 + 32*s + 38*s**2 + 12*s**3)*n + ((12 + 46*s + 22*s**2)*p + (22 + 13*s)*p**2)*n"
        " + 2*s*(1 + s)**2 + 4*s*(1 + s)*p + 5*(1 + s)*p**2 + 2*p**3",
    ),
)
_MOST_PAIRED_RESIDUES = 200
_ARCSINE = Definition(
    "S(x)",
    "Sum(binomial(2*k, k)*sin(x)**(2*k + 1)/(4**k*(2*k + 1)**2), k, 0, oo)",
    "Integral(t/tan(t), t, 0, x)",
)
_DILOGARITHM = Definition("Li(z)", "Sum(z**k/k**2, k, 1, oo)", "-Integral(log(1 - z*t)/t, t, 0, 1)")


@singledispatch
def recipe_of(formula: Formula) -> Recipe:
    raise NotImplementedError(f"{type(formula).__name__} has no recipe")


@recipe_of.register
def _one_series(formula: SeriesFormula) -> Recipe:
    series = formula.series
    assert isinstance(series.q, Product) and isinstance(series.r, Product)
    data = {
        "coefficient": as_fraction(formula.coefficient),
        "p": list(series.p),
        "q": list(series.q.expanded()),
        "r": list(series.r.expanded()),
        "start": series.start,
    }
    if formula is DEFINITION:
        total = Definition(
            "S", "Sum((-1)**k/(2*k + 1)**2, k, 0, oo)", "Integral(atan(t)/t, t, 0, 1)"
        )
        return Recipe("S", [total], references.BRADLEY, 0, data=data)
    return Recipe(
        multiple(formula.coefficient, f"Series(P(k)/Q(k), R(k)/Q(k), k, {series.start})"),
        [
            Definition("P(k)", polynomial_in("k", series.p)),
            Definition("Q(k)", product_in("k", series.q)),
            Definition("R(k)", product_in("k", series.r)),
        ],
        references.PILEHROOD if formula is PILEHROOD else references.ZUNIGA,
        formula.digits_per_term(),
        data=data,
    )


@recipe_of.register
def _member(member: FamilyMember) -> Recipe:
    """In short, as a part of another value. For G itself there is much more to say."""
    tangents = (f"{power}*log(tan({angle(r)}))" for r, power in member.tangents())
    series = "Sum(F(2*k + 1)/((2*k + 1)**2*binomial(2*k, k)), k, 0, oo)"
    return Recipe(
        added(
            [multiple(member.log_coefficient, "pi*U"), multiple(member.series_coefficient, series)]
        ),
        [
            Definition("U", added([term.replace("1*log", "log") for term in tangents])),
            Definition("F(k)", f"Sum((2*cos(2*pi*j/{2 * member.n + 1}))**k, j, 1, {member.n})"),
        ],
        references.BRADLEY,
        member.digits_per_term(),
    )


@recipe_of.register
def _induced(formula: Induced) -> Recipe:
    chi, inner = formula.character, recipe_of(formula.primitive)
    if chi.is_real():
        factors = [f"(1 {'+' if f > 1 else '-'} {abs(f - 1)})" for f in real_euler_factors(chi)]
    else:
        factors = [f"(1 - chi({p})/{p * p})" for p in chi.missing_primes()]
    return replace(
        inner,
        result="*".join([*factors, "L"]),
        definitions=[Definition("L", inner.result), *inner.definitions],
        data={},
    )


@recipe_of.register
def _half(formula: HalfOfTheResidues) -> Recipe:
    q = formula.q
    first, last = (q // 2 + 1, q - 1) if formula.upper else (1, (q - 1) // 2)
    total = f"1/{q}**2*Sum(chi(a)*f(a/{q}), a, {first}, {last})"
    definitions = [_ODD_PART, *_TRIGAMMA]
    return Recipe(total, definitions, references.OURS, DIGITS_PER_TERM, character=formula.character)


def _over_all_residues(q: int) -> str:
    return f"1/{q}**2*Sum(chi(a)*trigamma(a/{q}), a, 1, {q})"


@recipe_of.register
def _all(formula: AllResidues) -> Recipe:
    total = _over_all_residues(formula.q)
    return Recipe(total, _TRIGAMMA, references.OURS, DIGITS_PER_TERM, character=formula.character)


@recipe_of.register
def _summed(formula: EulerMaclaurin) -> Recipe:
    return Recipe(
        _over_all_residues(formula.q),
        [
            Definition("trigamma(x)", "Sum(1/(x + k)**2, k, 0, N - 1) + E(x + N)"),
            Definition("E(y)", "1/(2*y**2) + Sum(bernoulli(2*j)/y**(2*j + 1), j, 0, N - 1)"),
            Definition("N", "28"),
        ],
        references.DLMF,
        remark="That is an approximation, with the Bernoulli numbers $B$. Each 1 added to $N$ "
        "gains 1.86 digits, and the program takes $N$ to suit the places.",
        character=formula.character,
    )


@recipe_of.register
def _sines(formula: Sines) -> Recipe:
    q = formula.q
    total = f"pi**2/{q}**2*Sum(chi(a)/sin(pi*a/{q})**2, a, 1, {(q - 1) // 2})"
    return Recipe(total, [], references.DLMF, character=formula.character)


def _in_pairs(weighted: Iterable[tuple[Pair, str]], q: int) -> list[Definition]:
    """S, which is q² times the value, for pairs with their weights."""
    terms, kinds = [], {}
    for (a, b), weight in weighted:
        x, y = mpq(a, q), mpq(b, q)
        if b == q:
            kinds["g(x)"] = "2*D(x, 1) + pi**2/3 - pi**2/sin(pi*x)**2"
        elif a + b != q:
            kinds["f(x, y)"] = "2*D(x, y) - pi**2/sin(pi*x)**2 + pi**2/sin(pi*y)**2"
        call = f"g({x})" if b == q else f"{'D' if a + b == q else 'f'}({x}, {y})"
        terms.append(weight + call)
    return [Definition("S", added(terms)), *(Definition(*kind) for kind in kinds.items()), *_PAIRED]


def _check_pairs(classes: int) -> None:
    if classes > _MOST_PAIRED_RESIDUES:
        raise InputError(
            f"pairs are written out up to the limit of {_MOST_PAIRED_RESIDUES} residues"
        )


_PAIRED_REMARK = r"The series is $D(x, y) = \psi'(x) - \psi'(y)$."


@recipe_of.register
def _pairs(formula: PairsOfResidues) -> Recipe:
    chi, q = formula.character, formula.q
    _check_pairs(formula.units // 2)
    weighted = (
        (pair, "-" * k if chi.is_real() else f"chi({pair.a})*") for pair, k in formula.weighted()
    )
    character = None if chi.is_real() else chi
    parts = _in_pairs(weighted, q)
    return Recipe(
        f"S/{q}**2", parts, references.DOUGALL, PAIRED_DIGITS_PER_TERM, _PAIRED_REMARK, character
    )


@recipe_of.register
def _classes_in_pairs(formula: ByPairs) -> Recipe:
    q = formula.period
    _check_pairs(len(formula.classes))
    weighted = ((x, f"sin({angle(mpq(2 * formula.turn(x.a), q))})*") for x in formula.arguments())
    parts = _in_pairs(weighted, q)
    return Recipe(f"S/{q}**2", parts, references.DOUGALL, PAIRED_DIGITS_PER_TERM, _PAIRED_REMARK)


@recipe_of.register
def _divisor_sum(formula: Siegel) -> Recipe:
    q, d = formula.q, formula.discriminant
    last = (isqrt(d) + d % 2) // 2
    b, first = ("(2*k - 1)", 1 - last) if d % 2 else ("(2*k)", -last)
    factor = 5 * (9 - 2 * kronecker(q, 2) if formula.fourfold else 1)
    return Recipe(
        f"2*pi**2/({factor}*{q}*sqrt({q}))*Sum(sigma(({d} - {b}**2)/4), k, {first}, {last})",
        [],
        references.COHEN,
        remark=r"Here $\sigma(n)$ is the sum of the divisors of $n$.",
    )


@recipe_of.register
def _gauss(formula: GaussSum) -> Recipe:
    q = formula.q
    return Recipe(
        f"pi**2/{q}*C*B",
        [
            Definition("C", f"Sum(chi(a)*cos(2*pi*a/{q}), a, 1, {q})"),
            Definition("B", f"Sum(conj(chi(a))*a*(a - {q})/{q}**2, a, 1, {q})"),
        ],
        references.WASHINGTON,
        character=formula.character,
    )


@recipe_of.register
def _theta(formula: Theta) -> Recipe:
    chi, q = formula.character, formula.q
    weight, alpha, dual = ("*n", "3/2", "0") if chi.odd else ("", "1", "-1/2")
    root = [
        Definition("W", f"H(1/t)/({'t*' * chi.odd}sqrt(t)*conj(H(t)))"),
        Definition("H(y)", f"Sum(chi(n){weight}*exp(-c*n**2*y), n, 1, N)"),
    ]
    return Recipe(
        f"{'2/sqrt(pi)*(' if chi.odd else '('}S + {'' if chi.is_real() else 'W*'}c*sqrt(c)*U)",
        [
            Definition("S", f"Sum(chi(n)/n**2*Gamma({alpha}, c*n**2*t), n, 1, N)"),
            Definition("U", f"Sum(conj(chi(n))*n*Gamma({dual}, c*n**2/t), n, 1, N)"),
            *([] if chi.is_real() else root),
            Definition("c", f"pi/{q}"),
            Definition("t", str(formula.t)),
            Definition("N", str(formula.stop(170))),
        ],
        references.DAVENPORT,
        remark=r"$\Gamma(a, x)$ is the upper incomplete gamma function. The sums are infinite; "
        "this $N$ gives 50 digits, and it grows with the square root of the digits.",
        character=chi,
    )


@recipe_of.register
def _zero(formula: ExactZero) -> Recipe:
    remark = "Every sine in its Fourier series is zero."
    return Recipe("0", [], references.LEWIN, remark=remark)


@recipe_of.register
def _by_classes(formula: ByTrigamma) -> Recipe:
    q, (sign, turns, step) = formula.period, formula.total
    a = "k" if step == 1 else "(2*k - 1)"
    x = f"1 - {a}/{q}" if formula.upper else f"{a}/{q}"
    terms = f"Sum(sin({a}*t)*f({x}), k, 1, {len(formula.classes)})"
    return Recipe(
        f"{'-' * ((sign < 0) != formula.upper)}1/{q}**2*{terms}",
        [Definition("t", angle(2 * turns)), _ODD_PART, *_TRIGAMMA],
        references.OURS,
        DIGITS_PER_TERM,
    )


@recipe_of.register
def _powers(formula: PowerFormula) -> Recipe:
    weights: dict[str, mpq] = defaultdict(mpq)
    definitions = []
    for weight, expansion in formula.pieces:
        function, *parts = _expansion(expansion)
        if expansion.angle.denominator.num_digits() > _MOST_ANGLE_DIGITS:
            raise InputError(
                f"an angle is written out up to the limit of {_MOST_ANGLE_DIGITS:,} digits"
            )
        weights[function.left.replace("x", angle(expansion.angle))] += weight
        definitions += [function, *parts]
    first = formula.pieces[0][1]
    is_clausens = isinstance(first, HalfAngleSinePowers | Dilogarithm) or (
        isinstance(first, TermByTerm) and first.step == 1
    )
    return Recipe(
        added([multiple(weight, call) for call, weight in weights.items()]),
        sorted(dict.fromkeys(definitions), key=lambda definition: definition.left[0].isupper()),
        references.LEWIN if is_clausens else references.BRADLEY,
        min(formula.rates()),
        lost_digits=first.angle.denominator.num_digits(),
    )


def _expansion(expansion: Expansion) -> list[Definition]:
    """A function of the angle x, and what it needs."""
    match expansion:
        case SinePowers():
            term = "(2*sin(2*x))**(2*k + 1)/((2*k + 1)**2*binomial(2*k, k))"
            series = Definition("S(x)", f"Sum({term}, k, 0, oo)", "2*Integral(t/sin(t), t, 0, 2*x)")
            return [Definition("f(x)", "x*log(tan(x)) - 1/4*S(x)"), series]
        case TangentPowers():
            term = "(-1)**k*tan(x)**(2*k + 1)/(2*k + 1)**2"
            integral = "Integral(atan(t)/t, t, 0, tan(x))"
            series = Definition("S(x)", f"Sum({term}, k, 0, oo)", integral)
            return [Definition("f(x)", "x*log(tan(x)) - S(x)"), series]
        case CosinePowers():
            total = "Sum(cos(x)**k*sin(k*x)/k**2, k, 1, oo)"
            return [Definition("f(x)", f"(pi/2 - x)*log(cos(x)) - {total}")]
        case CosineAndSinePowers():
            function = "x*log(tan(x)) + pi/2*log(2*cos(x)) - S(x) - S(pi/2 - x)"
            return [Definition("f(x)", function), _ARCSINE]
        case HalfAngleSinePowers():
            return [Definition("f(x)", "-x*log(2*sin(x/2)) + 2*S(x/2)"), _ARCSINE]
        case Dilogarithm() if 3 * expansion.angle < 1:
            function = "-x*log(2*sin(x/2)) - Im(Li(1 - cos(x) - I*sin(x)))"
            return [Definition("f(x)", function), _DILOGARITHM]
        case Dilogarithm():
            function = "(pi - x)/2*log(2*sin(x/2)) - Im(Li((1 - I/tan(x/2))/2))"
            return [Definition("g(x)", function), _DILOGARITHM]
        case TermByTerm(step=1):
            integral = "-2*Integral(log(2*sin(t)), t, 0, x)"
            return [Definition("f(x)", "Sum(sin(2*k*x)/k**2, k, 1, oo)", integral)]
        case TermByTerm():
            total = "Sum(sin((4*k + 2)*x)/(2*k + 1)**2, k, 0, oo)"
            return [Definition("f(x)", total, "-Integral(log(tan(t)), t, 0, x)")]
    raise NotImplementedError(f"{type(expansion).__name__} has no recipe")
