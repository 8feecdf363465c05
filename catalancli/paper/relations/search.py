"""The experiment of the paper's appendix. The search itself knows nothing of Theorem 4."""

import math
from collections.abc import Iterable, Sequence
from itertools import permutations
from typing import NamedTuple

from gmpy2 import mpq

from catalancli import costs
from catalancli.arithmetic.ball import ZERO, Ball
from catalancli.errors import CannotRunError
from catalancli.expressions.angles import HALF
from catalancli.jobs.helper import apart
from catalancli.paper.relations.lattice import small_combinations
from catalancli.paper.relations.proofs import Summand, Terms, provable_count, prove, reflected
from catalancli.scheduling.meter import Meter
from catalancli.series.engine import Engine
from catalancli.values.clausen.log_tangent import LogTangent

# With b bits for each value, LLL sees relations whose coefficients have fewer than about b.
_BITS_PER_VALUE = 10
_LEAST_BITS = 400
_SPARE_BITS = 64
_ATTEMPTS = 4


class FoundRelation(NamedTuple):
    terms: Terms
    proof: list[Summand] | None


class SearchOutcome(NamedTuple):
    relations: list[FoundRelation]
    search_digits: int
    confirmed_digits: int


def _fractions(max_denominator: int) -> set[mpq]:
    return {mpq(a, q) for q in range(2, max_denominator + 1) for a in range(1, q // 2 + 1)}


def arguments(max_denominator: int, full_range: bool = False) -> list[mpq]:
    """The fractions in (0, 1/4], and with `full_range` the reflections of those up to 1/2."""
    chosen = (r for r in _fractions(max_denominator) if full_range or r <= HALF / 2)
    return sorted({min(r, HALF - r) for r in chosen} - {0}, key=_simplicity)


def reflections(max_denominator: int) -> list[tuple[mpq, mpq]]:
    """The pairs r > 1/4 and 1/2 − r that both have such a denominator."""
    pairs = ((r, HALF - r) for r in sorted(_fractions(max_denominator), key=_simplicity))
    return [(r, s) for r, s in pairs if s < r and s.denominator <= max_denominator]


def _simplicity(r: mpq) -> tuple[int, int]:
    return r.denominator, r.numerator


def find_relations(among: Sequence[mpq], meter: Meter) -> SearchOutcome:
    """A basis of the relations that show, at a precision that misses no provable one."""
    for attempt in range(1, _ATTEMPTS + 1):
        bits = attempt * max(_LEAST_BITS, _BITS_PER_VALUE * len(among))
        higher = 2 * (bits + _SPARE_BITS)
        candidates = _candidates(among, bits, meter)
        values = _values(set().union(*candidates), higher, meter)
        with meter.phase("proofs"):
            basis = shortened([terms for terms in candidates if _vanishes(terms, values, higher)])
            relations = [FoundRelation(terms, prove(terms)) for terms in basis]
        if len(relations) >= provable_count(among):
            return SearchOutcome(relations, int(bits * math.log10(2)), int(higher * math.log10(2)))
    raise CannotRunError("the lattice reduction misses relations; try a smaller denominator")


def _values(among: Iterable[mpq], precision: int, meter: Meter) -> dict[mpq, Ball]:
    formulas = {r: LogTangent(r).automatic(precision) for r in among}
    seconds = {r: formula.workload(precision).seconds for r, formula in formulas.items()}
    meter.expected += sum(seconds.values())
    values = {}
    for r, formula in formulas.items():
        with meter.phase("values", seconds[r]):
            (values[r],) = formula.evaluate(precision, Engine())
    return values


def _vanishes(terms: Terms, values: dict[mpq, Ball], precision: int) -> bool:
    total, bits = ZERO, precision + _SPARE_BITS
    for r, coefficient in terms.items():
        total = total.add(values[r].scaled(coefficient, bits), bits)
    return total.contains_zero()


def _candidates(among: Sequence[mpq], bits: int, meter: Meter) -> list[Terms]:
    """The rows of the reduced basis that also vanish in the bits that LLL has not seen."""
    if not among:
        return []
    seconds = costs.LATTICE_STEP * len(among) ** 3 * bits
    meter.expected += seconds
    values = _values(among, bits + _SPARE_BITS, meter)
    numbers = [int(values[r].in_units(-bits).mid) for r in among]
    with meter.phase("lattice reduction"), apart() as caller:
        basis = small_combinations(numbers, bits, caller, lambda x: meter.advance(x * seconds))
    rows = (reflected(zip(among, row, strict=True)) for row in basis)
    return [terms for terms in rows if _vanishes(terms, values, bits + _SPARE_BITS)]


def shortened(basis: Sequence[Terms]) -> list[Terms]:
    """A basis of the same lattice with few terms in each relation, the simplest first."""
    basis, improved = list(basis), True
    while improved:
        improved = False
        for i, j in permutations(range(len(basis)), 2):
            a, b = basis[i], basis[j]
            for times in {a[r] // b[r] for r in a.keys() & b.keys()}:
                other = reflected([*a.items(), *((r, -times * c) for r, c in b.items())])
                if _length(other) < _length(basis[i]):
                    basis[i], improved = other, True
    return sorted(map(_tidied, basis), key=lambda terms: (max(map(_simplicity, terms)), [*terms]))


def _length(terms: Terms) -> tuple[int, int]:
    return len(terms), sum(map(abs, terms.values()))


def _tidied(terms: Terms) -> Terms:
    """The relation from its largest argument down, and with a plus sign first."""
    sign = 1 if terms[max(terms)] > 0 else -1
    return {r: sign * terms[r] for r in sorted(terms, reverse=True)}
