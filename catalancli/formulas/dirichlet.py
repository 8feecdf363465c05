"""L(2,χ) for Dirichlet characters."""

from collections.abc import Sequence

from catalancli.errors import InputError
from catalancli.formulas.catalan_constant import CatalanConstant
from catalancli.formulas.formula import Formula, Value
from catalancli.formulas.paper_examples import CHI_6, CHI_8


class PaperLValue(Value):
    def __init__(self, name: str, formula: Formula) -> None:
        self._name, self._formula = name, formula

    def __str__(self) -> str:
        return f"L(2,chi_{self._name})"

    def formulas(self) -> Sequence[Formula]:
        return (self._formula,)


def from_label(label: str) -> Value:
    """The value that `--chi` names."""
    if label == "4":
        return CatalanConstant()
    if label in ("6", "8"):
        return PaperLValue(label, CHI_6 if label == "6" else CHI_8)
    raise InputError(f"{label!r} is none of the paper's characters 4, 6 and 8")
