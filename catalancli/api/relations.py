"""`catalancli.relations`"""

from dataclasses import dataclass
from fractions import Fraction

from catalancli.api import arguments
from catalancli.api.arguments import Progress, Whole
from catalancli.arithmetic.fractions import as_fraction
from catalancli.errors import InputError, option
from catalancli.scheduling.meter import Meter

MAX_DENOMINATOR = 50
MAX_FULL_RANGE_DENOMINATOR = 40


@dataclass(frozen=True)
class ProofStep:
    """`weight` times the right side minus the left side of Bradley's Theorem 4 at `m` and `r`."""

    m: int
    r: Fraction
    weight: Fraction


@dataclass(frozen=True)
class Relation:
    """Σ coefficient·T(r) = 0.

    Attributes:
        terms: the integer coefficient of each r, which lies in (0, 1/4].
        proof: steps that add up to the terms after T(r) = T(1/2 − r), or None if none is known.
    """

    terms: dict[Fraction, int]
    proof: list[ProofStep] | None


@dataclass(frozen=True)
class Relations:
    """The outcome of a search.

    Attributes:
        max_denominator: the largest denominator of r.
        values: how many values of T were searched.
        search_digits, confirmed_digits: the precision of the search, and of its check.
        relations: a basis of the relations that were found.
        reflections: if asked for, the pairs (r, 1/2 − r).
    """

    max_denominator: int
    values: int
    search_digits: int
    confirmed_digits: int
    relations: list[Relation]
    reflections: list[tuple[Fraction, Fraction]] | None


def relations(
    max_denominator: Whole = 20,
    *,
    full_range: bool = False,
    reflections: bool = False,
    progress: Progress = None,
) -> Relations:
    """Find and prove the integer relations among values T(r), the integral of log tan up to rπ.

    Args:
        max_denominator: search the r in (0, 1/4] with denominators up to this, at most 50.
        full_range: take r up to 1/2, as the paper's appendix does. The limit is then 40.
        reflections: also list the trivial relations T(r) = T(1/2 − r).
        progress: a function that is called now and then with the share done, from 0 to 1.

    >>> relations(12).relations[0].terms
    {Fraction(1, 4): 2, Fraction(1, 12): -3}
    """
    from catalancli.paper.relations import search

    bound = arguments.count("max_denominator", max_denominator)
    limit = MAX_FULL_RANGE_DENOMINATOR if full_range else MAX_DENOMINATOR
    if not 2 <= bound <= limit:
        why = f" with {option('full_range', True)}" if full_range else ""
        raise InputError(
            f"{option('max_denominator')} must be from 2 to the limit of {limit}{why}, not {bound}"
        )
    among, meter = search.arguments(bound, full_range), Meter()
    # Only short steps run in this process, so Ctrl-C needs no second thread.
    with arguments.observer(progress).watching(meter):
        outcome = search.find_relations(among, meter)
    found = [
        Relation(
            {as_fraction(r): coefficient for r, coefficient in terms.items()},
            [ProofStep(m, as_fraction(r), as_fraction(w)) for m, r, w in proof] if proof else None,
        )
        for terms, proof in outcome.relations
    ]
    pairs = [(as_fraction(r), as_fraction(s)) for r, s in search.reflections(bound)]
    return Relations(
        max_denominator=bound,
        values=len(among),
        search_digits=outcome.search_digits,
        confirmed_digits=outcome.confirmed_digits,
        relations=found,
        reflections=pairs if reflections else None,
    )
