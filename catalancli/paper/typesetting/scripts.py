"""Scripts for mpmath and PARI/GP that evaluate a formula, and use nothing of ours.

A series that is too slow to add up is summed under an integral: see docs/proofs/paper.md,
"How the scripts sum".
"""

import math
import textwrap
from collections.abc import Iterable
from typing import NamedTuple

from catalancli.paper.statements.acceleration import Acceleration, ClosedForm
from catalancli.paper.statements.selection import MethodStatement, Statement
from catalancli.paper.typesetting.recipe_scripts import recipe_script
from catalancli.series.tails import stop_index
from catalancli.values.bradley import damped

_SUM_BITS = 160
_MOST_TERMS = 10_000


class _Language(NamedTuple):
    """Templates for `str.format`."""

    comment: str
    continuation: str
    opening: str
    rational: str
    closed_form: str
    added_up: str
    integrated: str
    ending: str


_PYTHON = _Language(
    comment="# ",
    continuation="\n",
    opening="from mpmath import mp\n\nmp.dps = 50",
    rational="mp.mpf({}) / {}",
    closed_form="""\
value = {coefficient} * mp.pi**2 / mp.sqrt({discriminant})
print(mp.nstr(value, 40, strip_zeros=False))""",
    added_up="""\
series, weight = 0, mp.mpf(1)
for k in range({terms}):
    series += A[0] * weight
    weight = weight * (k + 1) * (2 * k + 1) / (2 * (2 * k + 3) ** 2)
    A = A[1:] + [-sum(c * a for c, a in zip(recurrence, A))]""",
    integrated="""\
below = recurrence[::-1]
above = [sum(below[j] * A[k - j] for j in range(k + 1)) for k in range(len(A))]


def horner(polynomial, z):
    value = 0
    for coefficient in reversed(polynomial):
        value = value * z + coefficient
    return value


def integrand(t):
    with mp.workdps({digits}):
        z = mp.cos(t) ** 2 / 4
        return t * mp.sin(t) * horner(above, z) / horner(below, z)


cuts = [0] + [mp.pi / 2**i for i in range({halvings}, 0, -1)]
series = mp.quad(integrand, cuts, method="gauss-legendre", maxdegree=5)""",
    ending="""\
log_u = mp.fsum(e * mp.log(mp.tan(mp.pi * a / b)) for a, b, e in tangents)
value = log_coefficient * mp.pi * log_u + series_coefficient * series
print(mp.nstr(value, 40, strip_zeros=False))""",
)

_GP = _Language(
    comment="\\\\ ",
    continuation=" \\\n",
    opening="default(realprecision, 50);",
    rational="{}/{}",
    closed_form='printf("%.40g\\n", {coefficient} * Pi^2 / sqrt({discriminant}));\nquit',
    added_up="""\
series = 0; weight = 1.0;
{{
for(k = 0, {terms} - 1,
    series += A[1] * weight;
    weight *= (k + 1) * (2*k + 1) / (2 * (2*k + 3)^2);
    A = concat(A[^1], -recurrence[^#recurrence] * A~));
}}""",
    integrated="""\
below = Pol(recurrence, 'z);
above = Polrev(vector(#A, k, sum(j = 0, k - 1, polcoef(below, j) * A[k - j])), 'z);
{{
integrand(t) =
    my(z = cos(precision(t, {digits}))^2 / 4);
    t * sin(t) * subst(above, 'z, z) / subst(below, 'z, z);
}}
cuts = concat(0, Vecrev(vector({halvings}, i, Pi / 2^i)));
nodes = intnumgaussinit(48);
series = sum(i = 2, #cuts, intnumgauss(t = cuts[i - 1], cuts[i], integrand(t), nodes));""",
    ending="""\
log_u = vecsum([t[3] * log(tan(Pi * t[1] / t[2])) | t <- tangents]);
printf("%.40g\\n", log_coefficient * Pi * log_u + series_coefficient * series);
quit""",
)


def script(statement: Statement, name: str) -> str:
    """The script in the language `python` or `gp`."""
    if isinstance(statement, MethodStatement):
        return recipe_script(statement, name)
    language = _PYTHON if name == "python" else _GP
    if isinstance(statement, ClosedForm):
        d, coefficient = statement.discriminant, statement.coefficient
        rational = language.rational.format(coefficient.numerator, coefficient.denominator)
        parts = [
            _comment(language, f"L(2,chi) for the Kronecker symbol ({d}/.), in closed form."),
            language.opening,
            language.closed_form.format(coefficient=rational, discriminant=d),
        ]
    else:
        parts = _acceleration(statement, language)
    cited = textwrap.wrap(statement.reference.replace("–", "-"), 76)
    parts[0] += "\n" + _comment(language, *cited)
    return "\n\n".join(parts) + "\n"


def _acceleration(statement: Acceleration, language: _Language) -> list[str]:
    formula, number = statement.formula, statement.number
    sequence = formula.sequence()
    value = {
        "n": f"Catalan's constant, with A(k) = F_{number}(2k+1)",
        "chi": f"L(2,chi_{number})",
        "kronecker": f"L(2,chi) for the Kronecker symbol ({number}/.)",
    }[statement.option]
    heading = (
        f"{value}: {formula.source}.",
        "value = log_coefficient * pi * log(u) + series_coefficient * series",
        "series = the sum over k >= 0 of A(k) / ((2k+1)^2 binomial(2k,k))",
    )
    log, series = (
        language.rational.format(c.numerator, c.denominator)
        for c in (statement.log_coefficient, statement.series_coefficient)
    )
    if formula.radicand > 1:
        log += f" * {'mp.' * (language is _PYTHON)}sqrt({formula.radicand})"
    tangents = (f"[{r.numerator},{r.denominator},{e}]" for r, e in formula.tangents())
    data = (
        _assignment(language, "log_coefficient", log),
        _assignment(language, "series_coefficient", series),
        _comment(language, "u is the product of tan(pi*a/b)^e over these [a,b,e]."),
        _assignment(language, "tangents", _listed(tangents)),
        _comment(
            language, "The characteristic polynomial, constant term first, and A(0), A(1), ..."
        ),
        _assignment(language, "recurrence", _listed(sequence.characteristic)),
        _assignment(language, "A", _listed(sequence.initial)),
    )
    terms = stop_index(damped(sequence), _SUM_BITS)
    if terms <= _MOST_TERMS:
        summing = language.added_up.format(terms=terms)
    else:
        summing = _integrated(statement, language)
    return [
        _comment(language, *heading),
        language.opening,
        "\n".join(data),
        summing,
        language.ending,
    ]


def _integrated(statement: Acceleration, language: _Language) -> str:
    formula = statement.formula
    # The poles nearest to the path are about this far from t = 0; with growth 4 there is none.
    distance = math.sqrt(1 - formula.growth / 4) or 1
    reason = _comment(
        language,
        "The terms shrink slowly, so sum them under an integral over 0 < t < pi/2:",
        "1 / ((2k+1)^2 binomial(2k,k)) is that of t sin(t) z^k with z = cos(t)^2/4,",
        "and the sum of A(k) z^k is above(z)/below(z). Its poles lie near t = 0.",
    )
    halvings = math.ceil(math.log2(math.pi / distance))
    # Near its roots `below` cancels, by less than a digit for each of them.
    digits = 70 + formula.order
    return reason + "\n" + language.integrated.format(halvings=halvings, digits=digits)


def _comment(language: _Language, *lines: str) -> str:
    return "\n".join(language.comment + line for line in lines)


def _listed(items: Iterable[object]) -> str:
    return f"[{', '.join(map(str, items))}]"


def _assignment(language: _Language, name: str, value: str) -> str:
    lines = textwrap.wrap(f"{name} = {value}", 78, subsequent_indent="    ", break_long_words=False)
    return language.continuation.join(lines) + ";" * (language is _GP)
