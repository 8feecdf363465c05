"""Moduli and their factors."""

from array import array
from functools import cache
from math import isqrt, prod

from gmpy2 import is_prime

from catalancli.errors import CannotRunError, InputError

MAX_MODULUS = 10**12
"""The work grows with the square root of the conductor, and takes seconds at this size."""

_TRIAL_LIMIT = 1 << 11


def check_modulus(modulus: int, limit: int = MAX_MODULUS) -> None:
    if modulus < 1:
        raise InputError(f"a modulus is at least 1, not {modulus}")
    if modulus > limit:
        raise CannotRunError(f"the modulus is past the limit of {limit:,}; choose a smaller one")


def factorize(number: int) -> dict[int, int]:
    """The exponent of each prime in a positive number, the least prime first."""
    factors: dict[int, int] = {}
    rest = int(number)
    # Importing FLINT takes longer than most small jobs, and the usual moduli do without.
    for prime in trial_primes():
        if prime * prime > rest:
            break
        while not rest % prime:
            factors[prime] = factors.get(prime, 0) + 1
            rest //= prime
    if rest == 1 or is_prime(rest):
        return factors | ({rest: 1} if rest > 1 else {})
    from flint import fmpz

    return factors | {int(prime): int(power) for prime, power in sorted(fmpz(rest).factor())}


@cache
def trial_primes() -> list[int]:
    return [n for n, factor in enumerate(least_prime_factors(_TRIAL_LIMIT)) if not factor][2:]


def totient(number: int) -> int:
    return prod((prime - 1) * prime ** (power - 1) for prime, power in factorize(number).items())


def least_prime_factors(limit: int) -> "array[int]":
    """For each n below the limit: its least prime factor if it is composite, and else 0."""
    factors = array("I", [0]) * limit
    for prime in filter(is_prime, range(isqrt(limit), 1, -1)):
        multiples = len(range(prime * prime, limit, prime))
        factors[prime * prime :: prime] = array("I", [prime]) * multiples
    return factors
