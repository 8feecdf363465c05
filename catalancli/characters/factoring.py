"""Moduli and their factors."""

from math import prod

from gmpy2 import is_prime, remove

from catalancli.errors import CannotRunError, InputError

MAX_MODULUS = 10**9
"""The work grows with the number of residues, and takes hours at this size."""


def check_modulus(modulus: int, limit: int = MAX_MODULUS) -> None:
    if modulus < 1:
        raise InputError(f"a modulus is at least 1, not {modulus}")
    if modulus > limit:
        raise CannotRunError(f"the modulus is past the limit of {limit:,}; choose a smaller one")


def factorize(number: int) -> dict[int, int]:
    """The exponent of each prime in a positive number, the least prime first."""
    odd, twos = map(int, remove(number, 2))
    factors = {2: twos} if twos else {}
    # Importing FLINT takes longer than most small jobs, and the usual moduli do without.
    if odd == 1 or is_prime(odd):
        return factors | ({odd: 1} if odd > 1 else {})
    from flint import fmpz

    return factors | {int(prime): int(power) for prime, power in sorted(fmpz(odd).factor())}


def totient(number: int) -> int:
    return prod((prime - 1) * prime ** (power - 1) for prime, power in factorize(number).items())
