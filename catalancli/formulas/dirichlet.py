"""L(2,χ) for any Dirichlet character, and the methods that suit it."""

from collections.abc import Sequence

from catalancli.formulas.catalan_constant import CatalanConstant
from catalancli.formulas.characters import Character, KroneckerSymbol, parse_label
from catalancli.formulas.discriminant_formula import DiscriminantFormula
from catalancli.formulas.euler_factors import Induced
from catalancli.formulas.formula import Formula, Value
from catalancli.formulas.paper_examples import CHI_6, CHI_8
from catalancli.formulas.primitive_l import AllResidues, Bernoulli, HalfOfTheResidues, Sines


class LValue(Value):
    def __init__(self, character: Character) -> None:
        self.character = character

    def __str__(self) -> str:
        return f"L(2,{self.character.name})"

    def formulas(self) -> Sequence[Formula]:
        chi = self.character
        if chi.conductor == 4:
            return [self._induced(formula) for formula in CatalanConstant().formulas()]
        if not chi.odd:
            closed = Bernoulli(chi) if chi.is_real() else Sines(chi)
            return [self._induced(closed), self._induced(AllResidues(chi))]
        halves = [self._induced(HalfOfTheResidues(chi, upper=upper)) for upper in (False, True)]
        return [*halves, self._bradley()] if chi.is_real() else halves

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


def _value(character: Character) -> Value:
    if character.conductor == 4 and not character.missing_primes():
        return CatalanConstant()
    return LValue(character)


def from_label(label: str) -> Value:
    """The value that `--chi` names."""
    return _value(parse_label(label))


def from_discriminant(discriminant: int) -> Value:
    """The value that `--kronecker` names."""
    return _value(KroneckerSymbol(discriminant))
