"""Moduli and their factors. They are small: importing FLINT takes longer than trial division."""

from math import prod

from catalancli.errors import CannotRunError, InputError

MAX_MODULUS = 10**9
"""The work grows with the number of residues, and takes hours at this size."""


def check_modulus(modulus: int, limit: int = MAX_MODULUS) -> None:
    if not isinstance(modulus, int) or isinstance(modulus, bool):
        raise InputError(f"a modulus is a whole number, not {modulus!r}")
    if modulus < 1:
        raise InputError(f"a modulus is at least 1, not {modulus}")
    if modulus > limit:
        raise CannotRunError(f"the modulus is past the limit of {limit:,}; choose a smaller one")


def factorize(number: int) -> dict[int, int]:
    """The exponent of each prime in a positive number, the least prime first."""
    factors: dict[int, int] = {}
    number, divisor = int(number), 2
    while divisor * divisor <= number:
        while number % divisor == 0:
            factors[divisor] = factors.get(divisor, 0) + 1
            number //= divisor
        divisor += 1 + divisor % 2
    if number > 1:
        factors[number] = 1
    return factors


def totient(number: int) -> int:
    return prod((prime - 1) * prime ** (power - 1) for prime, power in factorize(number).items())
