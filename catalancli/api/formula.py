"""`catalancli.formula`"""

from types import SimpleNamespace
from typing import Any

from catalancli.api import arguments
from catalancli.api.arguments import Exact, Whole
from catalancli.api.output import as_json

FORMATS = ("text", "latex", "json", "python", "gp", "cfg")


class PrintedFormula(SimpleNamespace):
    """A formula. `str()` writes it out, and its attributes are the keys of the JSON format.

    Which keys there are depends on the kind of formula: `vars()` lists them. Rationals are
    `Fraction`s, and polynomials are lists of integers with the constant term first.
    """

    __slots__ = ("_text",)

    def __init__(self, text: str = "", /, **fields: Any) -> None:
        super().__init__(**fields)
        self._text = text

    def __str__(self) -> str:
        return self._text

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._text,), vars(self)


def formula(
    n: Whole | None = None,
    *,
    chi: str | int | None = None,
    kronecker: Whole | None = None,
    logtan: Exact | None = None,
    clausen: Exact | None = None,
    method: str | None = None,
    format: str = "text",
) -> PrintedFormula:
    """The formula behind a method, for G or for the value that one keyword names.

    Args:
        n: this member of Bradley's family for G, up to 1,000.
        chi: L(2,χ) for the character with this Conrey label, such as "5.2", or for the
            character that Bradley's paper calls 4, 6 or 8.
        kronecker: L(2,χ) for the Kronecker symbol (D/·) with this discriminant D.
        logtan: T(r), the integral of log tan θ from 0 to rπ, at this r from 0 to 1/2.
        clausen: Clausen's function Cl₂(rπ) = Σ sin(nrπ)/n², at this r.
        method: a name from `methods`, or "auto" for the fastest at 10,000 places. By default,
            the formula of the kind in Bradley's paper.
        format: what `str()` of the result gives: "text", "latex", "json", or a script for
            mpmath ("python") or PARI/GP ("gp"), or a formula file ("cfg").

    >>> formula(n=2).unit_minimal_polynomial
    [1, -496, 1006, -496, 1]
    >>> formula(method="pilehrood").p
    [15, -184, 580]
    """
    import json

    from catalancli.paper.statements.selection import evaluated_formula, select_statement
    from catalancli.paper.typesetting import exposition, latex, plain_text
    from catalancli.paper.typesetting.fields import json_fields
    from catalancli.paper.typesetting.scripts import script

    arguments.choice("format", format, FORMATS)
    value = arguments.value(chi, kronecker, logtan, clausen)
    statement = select_statement(value, method, arguments.member(n))
    fields = json_fields(statement)
    if format == "json":
        text = json.dumps(as_json(fields))
    elif format == "cfg":
        from catalancli.paper.typesetting.formula_file import formula_file

        text = formula_file(str(value), evaluated_formula(statement), str(fields["reference"]))
    elif format in ("python", "gp"):
        text = script(statement, format)
    else:
        text = (latex if format == "latex" else plain_text).render(exposition.explain(statement))
    return PrintedFormula(text.removesuffix("\n"), **fields)
