"""What a pair of residues saves, and the choice of pairs."""

from functools import cache
from math import gcd

import pytest
from gmpy2 import mpq

from catalancli.characters.character import ConreyCharacter
from catalancli.values.dirichlet.primitive import PairsOfResidues
from catalancli.values.trigamma.paired import paired_series


@cache
def degree(x, y):
    return len(paired_series(mpq(x), mpq(y))[1].q.factors)


def test_lowest_terms_find_every_known_saving():
    known = {"1/11 5/11": 9, "1/8 5/8": 8, "1/7 3/7": 8, "2/11 4/11": 7, "8/11 5/11": 7}
    known |= {"2/7 1": 7, "1/3 2/3": 5}
    assert {pair: degree(*pair.split()) for pair in known} == known


@pytest.mark.parametrize("q", [q for q in range(3, 45) if q != 4])
def test_no_choice_of_pairs_is_cheaper(q):
    characters = (ConreyCharacter(q, n) for n in range(2, q) if gcd(n, q) == 1)
    for chi in (chi for chi in characters if chi.odd and chi.conductor == q):
        exponents, half = dict(chi.values()), chi.order // 2

        @cache
        def least(classes, exponents=exponents, half=half):
            if not classes:
                return 0
            a, *rest = classes
            costs = [min(degree(mpq(a, q), mpq(b, q)) for b in (q, q - a)) + least(tuple(rest))]
            for other in rest:
                for b in (other, q - other):
                    if abs(exponents[a] - exponents[b]) == half:
                        others = tuple(c for c in rest if c != other)
                        costs.append(degree(mpq(a, q), mpq(b, q)) + least(others))
            return min(costs)

        formula = PairsOfResidues(chi)
        pairs = [pair for pair, _ in formula.weighted()]
        best = least(tuple(a for a in exponents if 2 * a < q))
        assert sum(degree(mpq(a, q), mpq(b, q)) for a, b in pairs) == best, chi.key
        assert len(pairs) == sum(formula._counts().values())
