"""The JSON format. docs/formulas.md lists its keys."""

from catalancli.arithmetic.fractions import as_fraction
from catalancli.paper.statements.acceleration import Acceleration, ClosedForm
from catalancli.paper.statements.selection import MethodStatement, Statement
from catalancli.paper.tangent_product import rounded_product
from catalancli.values.catalan.bradley_family import FamilyMember
from catalancli.values.dirichlet.discriminant_formula import DiscriminantFormula


def json_fields(statement: Statement) -> dict[str, object]:
    if not isinstance(statement, MethodStatement):
        return {**_of_the_papers_kind(statement), "reference": statement.reference}
    value, formula, recipe = statement
    parts = {name: json_fields(part) for name, part in statement.parts().items()}
    return {
        "value": value.key,
        "method": formula.name,
        "expression": recipe.result,
        "definitions": {left: right for left, right, _ in recipe.definitions},
        **recipe.data,
        "digits_per_term": formula.digits_per_term(),
        "reference": formula.reference,
        **({"parts": parts} if parts else {}),
    }


def _of_the_papers_kind(statement: Acceleration | ClosedForm) -> dict[str, object]:
    if isinstance(statement, ClosedForm):
        return {
            "discriminant": statement.discriminant,
            "fundamental_discriminant": statement.fundamental,
            "euler_factor": as_fraction(statement.euler_factor),
            "coefficient": as_fraction(statement.coefficient),
        }
    formula = statement.formula
    fields: dict[str, object] = {statement.option: statement.number}
    if isinstance(formula, DiscriminantFormula):
        fields = {
            "discriminant": statement.number,
            "fundamental_discriminant": formula.discriminant,
            "euler_factor": as_fraction(statement.euler_factor),
        }
    tangents, minimal = formula.tangents(), statement.minimal_polynomial()
    fields |= {
        "log_coefficient": as_fraction(statement.log_coefficient),
        "radicand": formula.radicand,
        "series_coefficient": as_fraction(statement.series_coefficient),
        "unit_factors": [
            {"angle": as_fraction(angle), "exponent": power} for angle, power in tangents
        ],
        "unit_value": f"{rounded_product(tangents):g}",
        "unit_minimal_polynomial": minimal and list(minimal),
        "characteristic_polynomial": list(statement.sequence.characteristic),
        "characteristic_factors": list(map(list, statement.characteristic_factors())),
        "initial_values": list(statement.sequence.initial),
        "digits_per_term": formula.digits_per_term(),
    }
    if isinstance(formula, FamilyMember):
        fields["transformation"] = [
            {"r": as_fraction(r), "coefficient": as_fraction(c)}
            for c, r in formula.transformation()
        ]
    return fields
