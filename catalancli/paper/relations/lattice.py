"""Lattice reduction, a portion of the bits at a time."""

import operator
from collections.abc import Callable, Sequence
from functools import partial

from flint import fmpz_mat

Basis = list[list[int]]

_ROUND_BITS = 96


def lll(rows: Basis) -> fmpz_mat:
    """The rows reduced with LLL's classic δ = 0.75. The default of 0.99 takes twice as long."""
    return fmpz_mat(rows).lll(False, 0.75)


def small_combinations(
    numbers: Sequence[int],
    bits: int,
    caller: Callable[[Callable[[], Basis]], Basis] = operator.call,
    progress: Callable[[float], None] = lambda share: None,
) -> Basis:
    """A basis of Z^n whose rows a make both a and Σ a_i·numbers_i small.

    The numbers have about `bits` bits, and are fed in from the leading ones on. The `caller` does
    each round, and `progress` then hears of its share.
    """
    basis = [[int(i == j) for j in range(len(numbers))] for i in range(len(numbers))]
    rounds = range((bits - 1) // _ROUND_BITS * _ROUND_BITS, -1, -_ROUND_BITS)
    for unused_bits in rounds:
        basis = caller(partial(_reduced, basis, numbers, unused_bits))
        progress(1 / len(rounds))
    return basis


def _reduced(basis: Basis, numbers: Sequence[int], unused_bits: int) -> Basis:
    sums = (fmpz_mat(basis) * fmpz_mat([[number] for number in numbers])).entries()
    rows = [[*row, int(total) >> unused_bits] for row, total in zip(basis, sums, strict=True)]
    return [list(map(int, row[:-1])) for row in lll(rows).tolist()]
