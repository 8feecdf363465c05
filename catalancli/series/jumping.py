"""Far values of a sequence, with one long product for each doubling of the index."""

from collections.abc import Iterator, Sequence

from gmpy2 import mpz, pack, unpack

from catalancli.arithmetic.backend import multiply
from catalancli.series.recurrence import Recurrence


def values_from(sequence: Recurrence, start: int) -> Iterator[mpz]:
    """The same as `sequence.values(start)`, whose squares take order² products each."""
    element = sequence.y_power(0)
    for bit in bin(start)[2:]:
        element = _square(sequence, element)
        if bit == "1":
            element = sequence.times_y(element)
    while True:
        yield sequence.apply(element)
        element = sequence.times_y(element)


def _square(sequence: Recurrence, element: Sequence[mpz]) -> list[mpz]:
    """Kronecker's substitution: square the polynomial's value at y = 2^width."""
    order = sequence.order
    # Each coefficient of the square is a sum of at most `order` products, so below `half`.
    width = 2 * max(c.bit_length() for c in element) + order.bit_length() + 1
    half = mpz(1) << width - 1
    packed = pack([c + half for c in element], width) - pack([half] * order, width)
    biased = unpack(multiply(packed, packed) + pack([half] * (2 * order - 1), width), width)
    square = [c - half for c in biased]
    reduced = square[order - 1 :]
    for coefficient in reversed(square[: order - 1]):
        reduced = sequence.times_y(reduced)
        reduced[0] += coefficient
    return reduced
