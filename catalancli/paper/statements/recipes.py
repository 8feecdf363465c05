"""The recipe of each formula. The tests run its scripts against what `compute` prints."""

from collections import defaultdict
from dataclasses import replace
from functools import singledispatch

from gmpy2 import mpq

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
from catalancli.values.clausen.sine_sums import ByTrigamma, TermByTerm
from catalancli.values.dirichlet.euler_factors import Induced, real_euler_factors
from catalancli.values.dirichlet.primitive import (
    AllResidues,
    EulerMaclaurin,
    HalfOfTheResidues,
    Sines,
)
from catalancli.values.formula import Formula, SeriesFormula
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
