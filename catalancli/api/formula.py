"""`catalancli.formula`"""

from types import SimpleNamespace
from typing import Any, Unpack

from catalancli.api import arguments
from catalancli.api.arguments import Whole
from catalancli.api.output import as_json
from catalancli.api.value_kinds import ValueKeywords, named_value, takes_a_value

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


@takes_a_value
def formula(
    n: Whole | None = None,
    *,
    method: str | None = None,
    format: str = "text",
    **value: Unpack[ValueKeywords],
) -> PrintedFormula:
    """The formula behind a method, for G or for the value that one keyword names.

    Args:
        n: this member of Bradley's family for G, up to 1,000.
        value: at most one keyword that names a value.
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
    chosen = named_value(**value)
    statement = select_statement(chosen, method, arguments.member(n))
    fields = json_fields(statement)
    if format == "json":
        text = json.dumps(as_json(fields))
    elif format == "cfg":
        from catalancli.paper.typesetting.formula_file import formula_file

        text = formula_file(str(chosen), evaluated_formula(statement), str(fields["reference"]))
    elif format in ("python", "gp"):
        text = script(statement, format)
    else:
        text = (latex if format == "latex" else plain_text).render(exposition.explain(statement))
    return PrintedFormula(text.removesuffix("\n"), **fields)
