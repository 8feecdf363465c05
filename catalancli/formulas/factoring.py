"""Factoring a modulus. They are small, and importing FLINT would take longer."""

from math import prod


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
