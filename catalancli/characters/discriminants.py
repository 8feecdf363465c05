"""Discriminants: the D for which the Kronecker symbol (D/·) is a character modulo |D|."""

from catalancli.characters.factoring import check_modulus, factorize
from catalancli.errors import InputError


def check_discriminant(discriminant: int) -> None:
    if discriminant == 0:
        raise InputError(
            "0 is not a discriminant, and (0/·) has no modulus; give a nonzero D that is "
            "0 or 1 mod 4, such as -7 or 5"
        )
    check_modulus(abs(int(discriminant)))
    if discriminant % 4 > 1:
        negated = f"{-discriminant} or " if discriminant % 4 == 3 else ""
        raise InputError(
            f"{discriminant} is not a discriminant: it is {discriminant % 4} mod 4, and D must "
            f"be 0 or 1 mod 4; did you mean {negated}{4 * discriminant}?"
        )


def fundamental_part(discriminant: int) -> int:
    """The fundamental discriminant d with D = d·f², or 1 if D is a square."""
    core = 1 if discriminant > 0 else -1
    for prime, exponent in factorize(abs(discriminant)).items():
        core *= prime ** (exponent % 2)
    return core if core % 4 == 1 else 4 * core


def is_fundamental(number: int) -> bool:
    """1 counts, as the discriminant of the trivial character."""
    return number % 16 in (1, 5, 8, 9, 12, 13) and fundamental_part(number) == number
