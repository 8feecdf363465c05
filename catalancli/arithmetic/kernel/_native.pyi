from array import array
from typing import TypeAlias

Signed: TypeAlias = tuple[bool, bytes | memoryview]
"""Whether an integer is negative, and the limbs of its magnitude."""
_Integers: TypeAlias = tuple[Signed, ...]

MAX_OPERANDS: int
MAX_ORDER: int
MAX_DEGREE: int
MAX_PIECE_TERMS: int
MAX_PIECE_BITS: int

def variants() -> dict[str, int]:
    """The lanes of each variant that this processor runs, the fastest first."""

def sums_of_products(
    variant: str,
    operands: _Integers,
    pairs: array[int],
    ends: array[int],
    results: _Integers,
    threads: int,
) -> tuple[int, ...]:
    """Fill the results (`Sums` in kernel.h), and return their signed counts of limbs."""

def split(
    variant: str,
    polynomials: tuple[_Integers, _Integers, _Integers],
    start: int,
    stop: int,
    piece_terms: int,
    divisors: array[int],
    order: int,
    weights: _Integers,
    matrices: _Integers,
) -> _Integers:
    """The block of some terms (`Terms` in kernel.h): the coordinates of T, then Q and R."""

def release_memory() -> None:
    """Give the kept workspaces back to the system."""
