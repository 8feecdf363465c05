"""Whether two programs printed the same numbers, each in its own format."""

import re
from pathlib import Path

from gmpy2 import mpz

_DOUBTFUL_LINES = 5


def _numbers(output: Path) -> list[bytes]:
    """Those that are not next to zero, in an order that any two programs share."""
    found = re.findall(rb"-?\d\.\d{30,}(?![\de])", output.read_bytes())
    return sorted(number for number in found if abs(float(number)) > 1e-3)


def agree(first: Path, second: Path) -> bool:
    """Whether their numbers differ by at most a unit in the last place of the shorter."""
    a, b = _numbers(first), _numbers(second)
    if not a:  # far places, or partial quotients, of which the last few may differ
        few, many = sorted((path.read_bytes().split() for path in (first, second)), key=len)
        count = max(1, len(few) - _DOUBTFUL_LINES)
        return bool(few) and few[:count] == many[:count] and len(many) - len(few) < 50
    for x, y in zip(a, b, strict=False):
        length = min(len(x), len(y))
        if x[:length] == y[:length]:
            continue
        ours, theirs = (mpz(text[:length].replace(b".", b"").decode(), 10) for text in (x, y))
        if abs(ours - theirs) > 1:
            return False
    return len(a) == len(b) > 0
