"""L(2,χ) for any Dirichlet character, and the methods that suit it."""

from collections.abc import Sequence

from catalancli.characters.character import Character
from catalancli.values.catalan.constant import CatalanConstant
from catalancli.values.dirichlet.discriminant_formula import DiscriminantFormula
from catalancli.values.dirichlet.euler_factors import Induced
from catalancli.values.dirichlet.paper_examples import CHI_6, CHI_8
from catalancli.values.dirichlet.primitive import (
    AllResidues,
    Bernoulli,
    EulerMaclaurin,
    HalfOfTheResidues,
    Sines,
)
from catalancli.values.formula import Formula, Value
from catalancli.values.trigamma.euler_maclaurin import LEAST_MODULUS

# Past this conductor, one digit by the paper's kind of formula takes 10^12 terms.
_MOST_FOR_BRADLEY = 10**6


class LValue(Value):
    character: Character

    def __init__(self, character: Character) -> None:
        self.character = character

    def __str__(self) -> str:
        return f"L(2,{self.character})"

    @property
    def key(self) -> str:
        return f"L(2,{self.character.key})"

    def formulas(self) -> Sequence[Formula]:
        chi = self.character
        if chi.conductor == 4:
            return [self._induced(formula) for formula in CatalanConstant().formulas()]
        primitive: list[Formula]
        if chi.odd:
            primitive = [HalfOfTheResidues(chi, upper=False), HalfOfTheResidues(chi, upper=True)]
        else:
            primitive = [Bernoulli(chi) if chi.is_real() else Sines(chi), AllResidues(chi)]
        if chi.conductor >= LEAST_MODULUS:
            primitive.append(EulerMaclaurin(chi))
        formulas = [self._induced(formula) for formula in primitive]
        if chi.odd and chi.is_real() and chi.conductor <= _MOST_FOR_BRADLEY:
            formulas.append(self._bradley())
        return formulas

    def automatic(self, precision: int) -> Formula:
        if self.character.conductor == 4:
            return self._induced(CatalanConstant().automatic(precision))
        return super().automatic(precision)

    def _bradley(self) -> Formula:
        conductor = self.character.conductor
        if conductor == 3 and self.character.missing_primes() == [2]:
            return CHI_6
        return self._induced(CHI_8 if conductor == 8 else DiscriminantFormula(-conductor))

    def _induced(self, primitive: Formula) -> Formula:
        return Induced(primitive, self.character) if self.character.missing_primes() else primitive


def l_value(character: Character) -> Value:
    if character.conductor != 4 or character.missing_primes():
        return LValue(character)
    constant = CatalanConstant()
    constant.character = character
    return constant
