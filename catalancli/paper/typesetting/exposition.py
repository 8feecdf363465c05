"""What the text and LaTeX formats say about each kind of formula."""

import re
from collections.abc import Iterator
from math import isqrt

from catalancli.paper.statements.acceleration import (
    MAX_UNIT_N,
    Acceleration,
    ClosedForm,
)
from catalancli.paper.statements.selection import MethodStatement, Statement
from catalancli.paper.typesetting import expressions, passages
from catalancli.paper.typesetting.document import (
    OMISSION,
    Display,
    Heading,
    Passage,
    Prose,
    bracketed,
    fraction,
    polynomial,
    signed_sum,
)
from catalancli.paper.typesetting.passages import DAMPING, SUM
from catalancli.values.catalan.bradley_family import FamilyMember
from catalancli.values.dirichlet.discriminant_formula import EXAMPLES, DiscriminantFormula
from catalancli.values.dirichlet.paper_examples import Example
from catalancli.values.expression_formula import ExpressionFormula

_PAPER_FORMS: dict[int, list[Passage]] = {
    1: [
        Prose("This is Ramanujan's formula, the paper's equation (2):"),
        Display(
            [
                r"G = \dfrac{\pi}{8} \log(2 + \sqrt{3})",
                rf"+ \dfrac{{3}}{{8}} {SUM} \dfrac{{1}}{{{DAMPING}}}",
            ]
        ),
    ],
    2: [
        Prose("With the Lucas numbers $L(k) = (-1)^{k} F_{2}(k)$, this is Corollary 1:"),
        Display(
            [
                r"G = \dfrac{\pi}{8} \log "
                r"\dfrac{10 + \sqrt{50 - 22\sqrt{5}}}{10 - \sqrt{50 - 22\sqrt{5}}}",
                rf"+ \dfrac{{5}}{{8}} {SUM} \dfrac{{L(2k+1)}}{{{DAMPING}}}",
            ]
        ),
    ],
}

# For each example: its character, its u in radicals, and the x at which it takes Theorem 2.
_PAPER_EXAMPLES = {
    4: (r"$\chi_{6}(1) = 1$ and $\chi_{6}(5) = -1$", "3", r"\pi/6"),
    5: (
        r"$\chi_{8}(1) = \chi_{8}(3) = 1$ and $\chi_{8}(5) = \chi_{8}(7) = -1$",
        r"1 + \sqrt{2}",
        r"\pi/8",
    ),
}


def explain(statement: Statement) -> list[Passage]:
    if isinstance(statement, MethodStatement):
        return list(_method(statement))
    blocks = list(_of_the_papers_kind(statement))
    if any(OMISSION in "".join(block.pieces) for block in blocks if isinstance(block, Display)):
        blocks.append(Prose(f"For all that ${OMISSION}$ leaves out, use `--format json`."))
    return [*blocks, Prose(f"Reference: {statement.reference}")]


def _of_the_papers_kind(statement: Acceleration | ClosedForm) -> Iterator[Passage]:
    if isinstance(statement, ClosedForm):
        return _closed_form(statement)
    formula = statement.formula
    if isinstance(formula, FamilyMember):
        return _family_member(statement, formula)
    if isinstance(formula, Example):
        return _example(statement, formula)
    assert isinstance(formula, DiscriminantFormula)
    return _discriminant(statement, formula)


def _method(statement: MethodStatement, symbol: str = "") -> Iterator[Passage]:
    """The symbol stands for its value in a longer expression."""
    value, formula, recipe = statement
    if isinstance(formula, ExpressionFormula):
        name = r"\text{value}"
        yield Heading("The expression" if formula.name != "file" else "The formula file")
    else:
        name = _in_latex(str(value))
        yield Heading(f"${name}$ by the method {formula.name}")
    also = [f"{expressions.pieces(symbol)[0]} ="] if symbol not in ("", name) else []
    yield Display([*also, f"{name} =", *expressions.pieces(recipe.result)])
    for left, right, _ in recipe.definitions:
        yield Display([f"{expressions.pieces(left)[0]} =", *expressions.pieces(right)])
    if chi := recipe.character:
        of = rf"the Kronecker symbol $({chi.fundamental}/\cdot)$"
        if not chi.is_real():
            inducing = "the primitive character that induces " * bool(chi.missing_primes())
            of = f"{inducing}${_in_latex(str(chi))}$"
        yield Prose(rf"Here $\chi$ is {of}.")
    if recipe.remark:
        yield Prose(recipe.remark)
    if not recipe.parts and (gain := formula.digits_per_term()) is not None:
        yield Prose(passages.convergence(gain))
    if formula.reference:
        yield Prose(f"Reference: {formula.reference}")
    for symbol, part in statement.parts().items():
        yield from _method(part, symbol)


def _in_latex(name: str) -> str:
    """The name of a value or a character."""
    plain = str.maketrans("₋₀₁₂₃₄₅₆₇₈₉", "-0123456789")
    name = re.sub(r"\d{30,}", lambda long: rf"{long[0][:8]}{OMISSION}{long[0][-8:]}", name)
    name = re.sub("[₋₀-₉]+", lambda low: f"_{{{low[0].translate(plain)}}}", name)
    for symbol, command in {
        "χ": r"\chi",
        "ζ": r"\zeta",
        "π": r"\pi{}",
        "·": r"\cdot{}",
        "−": "-",
    }.items():
        name = name.replace(symbol, command)
    return name.replace("Cl", r"\text{Cl}")


def _family_member(statement: Acceleration, member: FamilyMember) -> Iterator[Passage]:
    n, theorem = member.n, 7 if member.n % 2 else 8
    sequence, unit = f"F_{{{n}}}", f"u_{{{n}}}"
    yield Heading(f"Catalan's constant by Bradley's Theorem {theorem}, with $n = {n}$")
    yield passages.equation(statement, "G", rf"\log {unit}", f"{sequence}(2k+1)")
    yield from _PAPER_FORMS.get(n, [])
    fastest = f", and $n = 1$ gains {FamilyMember(1).digits_per_term():.3g}" * (n > 1)
    yield Prose(f"{passages.convergence(member.digits_per_term())} Larger $n$ is slower{fastest}.")

    yield Heading(f"The transformation (Theorem {theorem - 2})")
    yield Prose("Theorem 2 turns this relation of log tangent integrals into the formula:")
    parts = member.transformation()
    factor = fraction(abs(parts[0][0]))
    terms = signed_sum((c, rf"T\left({fraction(r)}\right)") for c, r in parts)
    left = r"G = -T\left(\frac{1}{4}\right) ="
    if n == 1:
        yield Display([left, rf"-{factor} \cdot {terms[0].lstrip('-')}"])
    else:
        yield Display([left, *bracketed(terms, rf"{factor}\,\biggl[", r"\biggr]")])
    yield Display([r"T(r) = \int_{0}^{r\pi} \log \tan \theta\,d\theta"])

    yield Heading("The sequence")
    cosine = rf"\left(2 \cos\left(\frac{{2\pi{{}}j}}{{{2 * n + 1}}}\right)\right)^{{k}}"
    yield Display([rf"{sequence}(k) = \sum_{{j=1}}^{{{n}}} {cosine}"])
    yield from passages.recurrence(statement, sequence, " (Remark 1)")

    yield Heading("The unit")
    yield passages.tangents(member, unit)
    if (minimal := statement.minimal_polynomial()) is None:
        yield Prose(
            f"Theorem {theorem} proves that ${unit}$ is an algebraic unit. Its minimal "
            f"polynomial is derived only up to $n = {MAX_UNIT_N}$."
        )
    else:
        yield Prose(
            f"Its minimal polynomial is monic with constant term ${minimal[0]}$, "
            f"so ${unit}$ is a unit:"
        )
        yield Display(polynomial(minimal, "x"))


def _example(statement: Acceleration, example: Example) -> Iterator[Passage]:
    character, u, x = _PAPER_EXAMPLES[example.number]
    value, term = _l_value(-12 if example.number == 4 else -8), f"{example.growth}^{{k}}"
    yield Heading(f"${value}$ by Bradley's Example {example.number}")
    yield passages.equation(statement, value, rf"\log {u}" if u.isdigit() else rf"\log({u})", term)
    yield Prose(
        rf"The paper calls this character $\chi_{{{statement.number}}}$. It has {character}. "
        f"{passages.convergence(example.digits_per_term())} "
        f"The formula equates Theorems 1 and 2 at $x = {x}$, "
        "and the logarithm is that of"
    )
    yield Display([*passages.tangent_factors(example), f"= {u}"])


def _discriminant(statement: Acceleration, formula: DiscriminantFormula) -> Iterator[Passage]:
    d, q = formula.discriminant, formula.conductor
    value = _l_value(statement.number)
    yield _kronecker_heading(statement.number)
    term = f"{formula.growth}^{{k}}" if formula.order == 1 else "A(k)"
    yield passages.equation(statement, value, r"\log u", term)
    origin = "The formula follows from Bradley's Theorems 1 and 2 with a Gauss sum."
    if d in EXAMPLES:
        origin = f"Bradley's Example {EXAMPLES[d]} is the same formula"
        origin += {-3: r" for $L(2,\chi_{-12}) = (5/4)\,L(2,\chi_{-3})$.", -4: " for $G$."}.get(
            d, "."
        )
    yield Prose(f"{passages.convergence(formula.digits_per_term())} {origin}")
    yield from _euler_factors(statement, statement.number, d)

    yield Heading("The sequence")
    sine = rf"\left(2 \sin\left(\frac{{2\pi{{}}a}}{{{q}}}\right)\right)^{{2k+1}}"
    total = rf"\sum_{{a=1}}^{{{(q - 1) // 2}}} \chi_{{{d}}}(a)\,{sine}"
    yield Display([rf"A(k) = \dfrac{{1}}{{\sqrt{{{q}}}}} {total}"])
    yield from passages.recurrence(statement, "A")
    if formula.log_coefficient:
        yield Heading("The product of tangents")
        yield passages.tangents(formula, "u")


def _closed_form(form: ClosedForm) -> Iterator[Passage]:
    discriminant, d = form.discriminant, form.fundamental
    yield _kronecker_heading(discriminant)
    if d == 1:
        right = fraction(form.coefficient / isqrt(discriminant), r"\pi^{2}", r"\dfrac")
    else:
        right = rf"\dfrac{{\pi^{{2}}}}{{\sqrt{{{discriminant}}}}}"
        right = fraction(form.coefficient, command=r"\dfrac") + rf" \cdot {right}"
    yield Display([f"{_l_value(discriminant)} = {right}"])
    yield from _euler_factors(form, discriminant, d)
    if d == 1:
        yield Prose(
            rf"An even character needs no series: ${_l_value(1)} = \pi^{{2}}/6$ is Euler's sum."
        )
        return
    yield Prose(
        "An even character needs no series. The functional equation gives "
        rf"${_l_value(d)} = \pi^{{2}}B/({d}\sqrt{{{d}}})$, with the generalized Bernoulli number"
    )
    total = rf"\dfrac{{1}}{{{d}}} \sum_{{a=1}}^{{{d}}} \chi_{{{d}}}(a)\,a^{{2}}"
    yield Display([f"B = {total} =", fraction(form.bernoulli, command=r"\dfrac")])


def _l_value(index: int) -> str:
    return rf"L(2,\chi_{{{index}}})"


def _kronecker_heading(discriminant: int) -> Heading:
    return Heading(rf"${_l_value(discriminant)}$ for the Kronecker symbol $({discriminant}/\cdot)$")


def _euler_factors(
    statement: Acceleration | ClosedForm, discriminant: int, fundamental: int
) -> Iterator[Passage]:
    if discriminant == fundamental:
        return
    factors = [
        rf"\left(1 {'-' if factor < 1 else '+'} {fraction(abs(factor - 1))}\right)"
        for factor in statement.euler_factors
    ]
    effect = "and the formula includes its Euler factors" if factors else "but adds no Euler factor"
    yield Prose(f"The discriminant is not fundamental, {effect}:")
    yield Display([f"{_l_value(discriminant)} =", *factors, _l_value(fundamental)])
