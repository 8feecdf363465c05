"""Which claims of a mixed text are about the value. This never changes how one is read.

Every claim that resembles the value is chosen, so that a right one in the title cannot cover for a
wrong one below.
"""

import math
import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence

from catalancli.arithmetic.radix import ALPHABET, Numeral
from catalancli.errors import InputError
from catalancli.verification.comparison import WINDOW, evidence
from catalancli.verification.reading.claims import Claim, WrittenNumber
from catalancli.verification.reading.scanner import LONG

# Bits of evidence: seven, three and eleven matching decimal digits.
_LIKELY, _POSSIBLE, _RUN = 20, 8, 36
# A number this short, beside one so many times longer, may be no more than its heading.
_HEADING_DIGITS, _BODY_RATIO = 32, 10
_MOST_LABELS = 4
_NEXT_GROUP = re.compile(r"(?:\t\n*+|(?:\\[a-z]++|[^\w\n:(\[.]){1,12}+)(\d{2,}+)(?!\.\d)")


def choose(claims: Iterable[Claim], parts: Sequence[Numeral], base: int) -> tuple[list[Claim], str]:
    """The claims to check, and any note on one passed over. `parts` begin the value's parts."""
    chosen, lone, others, taken = list[Claim](), list[Claim](), list[tuple[float, Claim]](), None
    for claim in claims:
        number = claim.number
        scores = [_resemblance(number, part, base) for part in parts]
        least = _POSSIBLE if number.is_an_enclosure() else _LIKELY
        is_notable = number.point is not None or len(number.digits) >= LONG
        if number is taken:
            continue
        if (second := claim.imaginary) and second.imaginary and len(parts) > 1:
            # Beside its imaginary part, a number is meant as the real one.
            scores = [max(scores[0], _resemblance(second, parts[1], base)), 0]
        if (scores[0] >= least or number.skipped) and not (number.imaginary and len(parts) > 1):
            chosen.append(claim)
            taken = claim.imaginary
        elif len(parts) > 1 and scores[1] >= least:
            number.imaginary = True
            lone.append(Claim(number))
        elif not others or (is_notable and not number.imaginary):
            others = _best_and_longest([*others, (scores[0], claim)])
    if not chosen:
        if not others:
            return lone, ""
        score, claim = others[0]
        chosen.append(claim if score >= _POSSIBLE else others[-1][1])
    chosen = _without_relatives(chosen, parts)
    chosen += (x for x in lone if all(x.number is not claim.imaginary for claim in chosen))
    best = max((claim.number for claim in chosen), key=lambda number: len(number.digits))
    longest = others[-1][1].number if others else best
    if len(longest.digits) <= len(best.digits) or longest is chosen[0].imaginary:
        return chosen, ""
    if len(best.digits) <= _HEADING_DIGITS and len(longest.digits) > _BODY_RATIO * len(best.digits):
        raise InputError(
            f"the file is ambiguous: line {best.line_of(0)} has a few digits of the value, but "
            f"the {len(longest.digits):,} from line {longest.line_of(0)} are of another number; "
            "cut out the one to check"
        )
    return chosen, f"the longer number on line {longest.line_of(0)} is another one"


def _best_and_longest(some: list[tuple[float, Claim]]) -> list[tuple[float, Claim]]:
    return [max(some, key=lambda x: x[0]), max(some, key=lambda x: len(x[1].number.digits))]


def _resemblance(number: WrittenNumber, part: Numeral, base: int) -> float:
    """The evidence that it starts as the value or its places do, or holds a run of them."""
    digits, places = number.digits[: 2 * WINDOW].lstrip("0"), part.places.lstrip("0")[:WINDOW]
    leading = (part.whole + part.places).lstrip("0")[:WINDOW]
    aligned = max(evidence(digits, ours, base) for ours in {leading, places})
    return max(aligned, _LIKELY * _share_a_run(digits, leading, base))


def _share_a_run(found: str, expected: str, base: int) -> bool:
    length, found = math.ceil(_RUN / math.log2(base)), found[:WINDOW]
    runs = (found[start : start + length] for start in range(len(found) - length + 1))
    return any(run in expected and run.strip(run[0]) for run in runs)


def _without_relatives(claims: list[Claim], parts: Sequence[Numeral]) -> list[Claim]:
    """Beside the value itself, its negative, its conjugate or its product with i is another one."""
    own = [
        claim
        for claim in claims
        if not claim.number.imaginary
        and all(
            not x or x.negative is None or (x.negative != x.negated) == part.negative
            for x, part in zip(claim, parts, strict=False)
        )
    ]
    if any(x.imaginary for x in claims) > any(x.imaginary for x in own):
        return claims  # the real part alone does not excuse the conjugate
    # A heading of a few digits does not excuse a long number with the wrong sign.
    most = _BODY_RATIO * max((len(claim.number.digits) for claim in own), default=0)
    return own if all(len(claim.number.digits) < most for claim in claims) else claims


def cut_sequels(
    real: list[WrittenNumber], imaginary: list[WrittenNumber], text: bytes, part: Numeral, base: int
) -> None:
    """End each sequel where another chosen number begins, so that `goes_on` does not see that."""
    anew = (x for x in real if _begins_anew(x, text, part, base))
    starts = sorted(number.start for number in (*anew, *imaginary))
    for number in (*real, *imaginary):
        if (after := bisect_right(starts, number.start)) < len(starts):
            number.sequel = number.sequel[: max(0, starts[after] - number.end)]


def _begins_anew(number: WrittenNumber, text: bytes, part: Numeral, base: int) -> bool:
    """Whether it is no later piece of the number before it."""
    leading = (part.whole + part.places).lstrip("0")
    has_point = b"." in text[number.start : number.start + 10]
    return has_point or evidence(number.digits[:WINDOW].lstrip("0"), leading, base) >= _POSSIBLE


def goes_on(sequel: bytes, coming: str, base: int) -> bool:
    """Whether the text after a number resembles the coming places, in a layout that is not known.

    The closer its digits stand, the fewer must agree.
    """
    text = sequel.decode(errors="replace").lower()
    if group := _NEXT_GROUP.match(text):
        wrong = sum(ours != theirs for ours, theirs in zip(group[1], coming, strict=False))
        # What stands between may have taken the place of a digit.
        if wrong <= (len(group[1]) > 2) or group[1][:4] in (coming[:4], coming[1:5]):
            return True
    groups = re.findall(f"[{ALPHABET[: max(base, 10)]}]+", text)
    # Positions and labels of rows may come first.
    return _share_a_run("".join(groups), coming, base) or any(
        evidence("".join(groups[skipped:]), coming, base) > _POSSIBLE + 1 + (skipped > 1)
        for skipped in range(_MOST_LABELS + 1)
    )
