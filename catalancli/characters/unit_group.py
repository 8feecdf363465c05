"""The units modulo q, as a product of cyclic groups."""

from collections.abc import Iterator, Sequence
from math import gcd
from typing import NamedTuple

from catalancli.characters.factoring import factorize


class Generator(NamedTuple):
    residue: int
    order: int
    prime: int
    """It is 1 modulo the powers of all other primes."""


def generators(modulus: int) -> list[Generator]:
    """One for each odd prime power, and −1 and 5 for a power of two, as in Conrey's labels."""
    found = []
    for prime, exponent in factorize(modulus).items():
        power = prime**exponent
        if prime == 2:
            local = [(-1, 2), (5, power // 4)][: exponent - 1]
        else:
            order = power - power // prime
            local = [(_primitive_root(power, order), order)]
        # This is 1 modulo the prime power, and 0 modulo the rest.
        idempotent = modulus // power * pow(modulus // power, -1, power)
        found += [
            Generator((1 + (g - 1) * idempotent) % modulus, order, prime) for g, order in local
        ]
    return found


def _primitive_root(power: int, order: int) -> int:
    cofactors = [order // prime for prime in factorize(order)]
    units = (g for g in range(2, power) if gcd(g, power) == 1)
    return next(g for g in units if all(pow(g, cofactor, power) != 1 for cofactor in cofactors))


def walk(
    modulus: int, basis: Sequence[Generator], weights: Sequence[int]
) -> Iterator[tuple[int, int]]:
    """Each unit Π g_i^j_i in 1…modulus with its Σ weight_i·j_i. The last j runs fastest."""
    if not basis:
        yield 1, 0
        return
    (residue, order, _), weight = basis[-1], weights[-1]
    for unit, total in walk(modulus, basis[:-1], weights[:-1]):
        for _ in range(order):
            yield unit, total
            unit, total = unit * residue % modulus, total + weight
