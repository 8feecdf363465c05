"""The JSON format. docs/formulas.md lists its keys."""

from catalancli.paper.statement import ClosedForm, Statement
from catalancli.paper.tangent_product import rounded_product
from catalancli.values.catalan.bradley_family import FamilyMember
from catalancli.values.dirichlet.discriminant_formula import DiscriminantFormula


def json_fields(statement: Statement) -> dict[str, object]:
    if isinstance(statement, ClosedForm):
        return {
            "discriminant": statement.discriminant,
            "fundamental_discriminant": statement.fundamental,
            "euler_factor": str(statement.euler_factor),
            "coefficient": str(statement.coefficient),
        }
    formula = statement.formula
    fields: dict[str, object] = {statement.option: statement.number}
    if isinstance(formula, DiscriminantFormula):
        fields = {
            "discriminant": statement.number,
            "fundamental_discriminant": formula.discriminant,
            "euler_factor": str(statement.euler_factor),
        }
    tangents = formula.tangents()
    fields |= {
        "log_coefficient": str(statement.log_coefficient),
        "radicand": formula.radicand,
        "series_coefficient": str(statement.series_coefficient),
        "unit_factors": [{"angle": str(angle), "exponent": power} for angle, power in tangents],
        "unit_value": f"{rounded_product(tangents):g}",
        "unit_minimal_polynomial": statement.minimal_polynomial(),
        "characteristic_polynomial": statement.sequence.characteristic,
        "characteristic_factors": statement.characteristic_factors(),
        "initial_values": statement.sequence.initial,
        "digits_per_term": formula.digits_per_term(),
    }
    if isinstance(formula, FamilyMember):
        fields["transformation"] = [
            {"r": str(r), "coefficient": str(c)} for c, r in formula.transformation()
        ]
    return fields
