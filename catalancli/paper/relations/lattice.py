"""Lattice reduction in a process of its own.

FLINT's LLL holds the GIL and ignores Ctrl-C for as long as it runs, so this file is also
a script that can be killed. It reports after each round, and so ends with its reader.
"""

import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence

from flint import fmpz_mat

Basis = list[list[int]]

_ROUND_BITS = 96
_DELTA = 0.75  # LLL's classic parameter: the default of 0.99 takes twice as long


def _rounds(bits: int) -> range:
    """The bits that each round still leaves out."""
    return range((bits - 1) // _ROUND_BITS * _ROUND_BITS, -1, -_ROUND_BITS)


def reductions(numbers: Sequence[int], bits: int) -> Iterator[Basis]:
    """Feed the numbers in from their leading bits on, reducing after each portion."""
    column = fmpz_mat([[number] for number in numbers])
    basis = [[int(i == j) for j in range(len(numbers))] for i in range(len(numbers))]
    for unused in _rounds(bits):
        sums = (fmpz_mat(basis) * column).entries()
        rows = [[*row, int(total) >> unused] for row, total in zip(basis, sums, strict=True)]
        reduced = fmpz_mat(rows).lll(False, _DELTA)
        basis = [list(map(int, row[:-1])) for row in reduced.tolist()]
        yield basis


def small_combinations(
    numbers: Sequence[int], bits: int, progress: Callable[[float], None]
) -> Basis | None:
    """A basis of Z^n whose rows a make both a and Σ a_i·numbers_i small.

    The numbers have about `bits` bits. `progress` hears of each further share that is done.
    None means that the process ended early.
    """
    with subprocess.Popen(
        [sys.executable, "-P", __file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    ) as process:
        assert process.stdin and process.stdout
        try:
            with process.stdin:
                print(*map(hex, (bits, *numbers)), file=process.stdin)
            for _ in _rounds(bits):
                line = process.stdout.readline()
                if not line.endswith("\n"):
                    return None
                progress(1 / len(_rounds(bits)))
        except BrokenPipeError:
            return None
        finally:
            process.kill()
    return [list(map(int, row.split())) for row in line.split(",")]


def _serve() -> None:
    bits, *numbers = (int(word, 16) for word in input().split())
    for basis in reductions(numbers, bits):
        print(",".join(" ".join(map(str, row)) for row in basis), flush=True)


if __name__ == "__main__":
    _serve()
