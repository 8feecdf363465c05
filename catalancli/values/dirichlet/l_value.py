"""L(2,χ) for any Dirichlet character, and the methods that suit it."""

from collections.abc import Sequence

from catalancli.characters.character import Character
from catalancli.values.catalan.constant import CatalanConstant
from catalancli.values.dirichlet.closed_forms import Bernoulli, GaussSum, Siegel
from catalancli.values.dirichlet.discriminant_formula import DiscriminantFormula
from catalancli.values.dirichlet.euler_factors import Induced
from catalancli.values.dirichlet.paper_examples import CHI_6, CHI_8
from catalancli.values.dirichlet.primitive import (
    AllResidues,
    EulerMaclaurin,
    HalfOfTheResidues,
    PairsOfResidues,
    Sines,
)
from catalancli.values.dirichlet.theta import Theta
from catalancli.values.formula import Formula, Value, cheapest
from catalancli.values.trigamma.euler_maclaurin import LEAST_MODULUS

# Past this conductor, one digit by the paper's kind of formula takes 10^12 terms.
_MOST_FOR_BRADLEY = 10**6

# Past this conductor and below this precision, no sum over the residues comes near theta.
_LARGE_CONDUCTOR, _FEW_BITS = 1000, 500

# Each is the slower twin of another.
_ONLY_CHECKS = ("reflected", "theta-shifted", "cohen")


def primitive_formulas(chi: Character) -> list[Formula]:
    """The formulas for the primitive character behind χ."""
    formulas: list[Formula]
    if chi.odd:
        halves = (HalfOfTheResidues(chi, upper=upper) for upper in (False, True))
        formulas = [PairsOfResidues(chi), *halves]
    elif chi.conductor == 1:
        return [Bernoulli(chi), AllResidues(chi)]
    elif chi.is_real():
        sums = (Siegel(chi, fourfold=fourfold) for fourfold in (False, True))
        formulas = [Bernoulli(chi), *sums, AllResidues(chi)]
    else:
        formulas = [Sines(chi), GaussSum(chi), AllResidues(chi)]
    if chi.conductor >= LEAST_MODULUS:
        formulas.append(EulerMaclaurin(chi))
    return [*formulas, Theta(chi, shifted=False), Theta(chi, shifted=True)]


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
        formulas = [self._induced(formula) for formula in primitive_formulas(chi)]
        if chi.odd and chi.is_real() and chi.conductor <= _MOST_FOR_BRADLEY:
            formulas.append(self._bradley())
        return formulas

    def automatic(self, precision: int) -> Formula:
        """The formula with the least estimated time. The paper's kind is never that.

        Roughly: `theta` while the digits are few beside the conductor, and else `pairs` for an
        odd character and `sines` for an even one. A real even one takes an exact sum.
        docs/l-values.md has the map, and scripts/method_map.py measures it.
        """
        chi = self.character
        if chi.conductor == 4:
            return self._induced(CatalanConstant().automatic(precision))
        if chi.odd and chi.conductor > _LARGE_CONDUCTOR and precision < _FEW_BITS:
            return self._induced(Theta(chi, shifted=False))
        candidates = [way for way in primitive_formulas(chi) if way.name not in _ONLY_CHECKS]
        return self._induced(cheapest(candidates, precision))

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
