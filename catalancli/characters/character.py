"""Dirichlet characters, by Conrey label or as Kronecker symbols."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from itertools import count, islice
from math import gcd, prod

from gmpy2 import kronecker, mpz

from catalancli.characters.discriminants import check_discriminant, fundamental_part
from catalancli.characters.factoring import check_modulus, factorize, totient
from catalancli.characters.unit_group import generators, walk
from catalancli.errors import InputError, option
from catalancli.spelling import parse_integer, subscript

# As Kronecker symbols, the paper's characters need no FLINT.
_PAPER_DISCRIMINANTS = {"4": -4, "6": -12, "8": -8}
_LISTED_LABELS = 12


class Character(ABC):
    """A character χ modulo `modulus`, induced from the primitive χ* modulo `conductor`."""

    key: str
    """What it is called in checkpoints and JSON. This never changes."""

    modulus: int
    conductor: int
    order: int
    odd: bool

    paper_label: int | None = None
    """4, 6 or 8, if the character was named as in Bradley's paper."""

    @abstractmethod
    def exponent(self, a: int) -> int:
        """The k with χ*(a) = exp(2πik/order), for a prime to the conductor."""

    def __str__(self) -> str:
        """χ with a discriminant if it is real, and else as the LMFDB writes it."""
        return f"χ{subscript(self.discriminant)}"

    @property
    def fundamental(self) -> int:
        """The discriminant of χ*, if that is real."""
        return -self.conductor if self.odd else self.conductor

    @property
    def discriminant(self) -> int:
        """A D with χ = (D/·), if χ is real."""
        return self.fundamental * prod(self.missing_primes()) ** 2

    def is_real(self) -> bool:
        return self.order <= 2

    def missing_primes(self) -> list[int]:
        """The primes at which χ is zero and χ* is not."""
        return [prime for prime in factorize(self.modulus) if self.conductor % prime]

    def values(self) -> Iterator[tuple[int, int]]:
        """Each unit a in 1…conductor with its exponent, in an order that needs no logarithms."""
        basis = generators(self.conductor)
        weights = [self.exponent(generator.residue) for generator in basis]
        return ((a, k % self.order) for a, k in walk(self.conductor, basis, weights))


class KroneckerSymbol(Character):
    def __init__(self, discriminant: int, paper_label: int | None = None) -> None:
        check_discriminant(discriminant)
        self.paper_label = paper_label
        self.key = f"chi_{paper_label}" if paper_label else f"({discriminant}/.)"
        self.modulus, self.conductor = abs(discriminant), abs(fundamental_part(discriminant))
        self.order, self.odd = min(2, self.conductor), discriminant < 0

    @property
    def discriminant(self) -> int:
        return -self.modulus if self.odd else self.modulus

    def exponent(self, a: int) -> int:
        return int(kronecker(self.fundamental, a) < 0)


class ConreyCharacter(Character):
    """The character with the label modulus.number, which the caller has checked."""

    def __init__(self, modulus: int, number: int) -> None:
        from flint import dirichlet_char

        self.key, self.modulus, self.number = f"chi_{modulus}.{number}", modulus, number
        self._flint = dirichlet_char(modulus, number)
        self.conductor, self.order = int(self._flint.conductor()), int(self._flint.order())
        self.odd = bool(self._flint.parity())

    def __reduce__(self) -> tuple[object, ...]:
        return ConreyCharacter, (self.modulus, self.number)

    def __str__(self) -> str:
        if self.is_real():
            return super().__str__()
        return f"χ{subscript(self.modulus)}({self.number},·)"

    def exponent(self, a: int) -> int:
        lift = next(b for b in count(a, self.conductor) if gcd(b, self.modulus) == 1)
        # FLINT counts in units of the group's exponent, not of the character's order.
        turns = self._flint.chi_exponent(lift % self.modulus)
        assert turns is not None
        return int(turns) * self.order // int(self._flint.group().exponent())


def plain_label(text: str) -> str:
    """Q.N, if the text is a label as PARI/GP or the LMFDB write it."""
    if match := re.fullmatch(r"(?i)mod\( *(-?[0-9]+) *, *0*([1-9][0-9]*) *\)", text.strip()):
        number, modulus = mpz(match[1], 10), mpz(match[2], 10)
        return f"{modulus}.{number % modulus or modulus}"
    match = re.fullmatch(r"([0-9]+)/([0-9]+)|1-[0-9]+-([0-9]+)\.([0-9]+)-r[01]-0-0", text.strip())
    return ".".join(filter(None, match.groups())) if match else text.strip()


def parse_label(text: str) -> Character:
    """The character that `--chi` names: a Conrey label, or the paper's 4, 6 or 8."""
    label = plain_label(text)
    if label in _PAPER_DISCRIMINANTS:
        return KroneckerSymbol(_PAPER_DISCRIMINANTS[label], int(label))
    match = re.fullmatch(r"(\d+)(?:\.(\d+))?", label, re.ASCII)
    if not match:
        way_out = "write it like 5.2"
        if re.fullmatch(r"[-+−]\d{1,30}", label):
            way_out = f"for a discriminant use {option('kronecker', parse_integer(label))}"
        raise InputError(f"{text!r} is not a Conrey label Q.N of two whole numbers; {way_out}")
    modulus = int(mpz(match[1], 10))
    check_modulus(modulus)
    if match[2] is None:
        raise InputError(f"{modulus} is a modulus, not a character; {_labels(modulus)}")
    number = int(mpz(match[2], 10))
    if not 1 <= number <= max(1, modulus - 1):
        fault = f"N must be from 1 to {modulus - 1}" if modulus > 2 else "N must be 1"
        raise InputError(f"{label} is not a Conrey label Q.N: {fault}; {_labels(modulus)}")
    if (common := gcd(modulus, number)) > 1:
        fault = f"{modulus} and {number} share the factor {common}"
        raise InputError(f"{label} is not a Conrey label: {fault}; {_labels(modulus)}")
    return ConreyCharacter(modulus, number)


def _labels(modulus: int) -> str:
    numbers = (n for n in range(1, modulus + 1) if gcd(n, modulus) == 1)
    listed = ", ".join(f"{modulus}.{n}" for n in islice(numbers, _LISTED_LABELS))
    total = totient(modulus)
    if total == 1:
        return f"the only label modulo {modulus} is {listed}"
    rest = f" and {total - _LISTED_LABELS:,} more" if total > _LISTED_LABELS else ""
    return f"the labels modulo {modulus} are {listed}{rest}"
