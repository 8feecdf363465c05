"""Evaluations with few bits, which find a tree's faults, its size and the bits that cancel."""

from collections.abc import Iterator
from typing import Any

from catalancli.arithmetic.ball import Ball, WideBallError
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.errors import InputError
from catalancli.expressions.evaluation import Evaluation, tree_workload
from catalancli.expressions.reading import Reading
from catalancli.expressions.tree import Node, Setting
from catalancli.series.engine import Engine

MAX_SIZE_BITS = 4_000_000
"""The value itself lies between 2 to the minus and to the plus of this, unless it is zero."""

TRIAL_BITS = (128, 512, 2048, 8192, 32768)
MOST_TRIAL_SECONDS = 1.0

_SPARE_BITS = 16
# Up to this precision, a second attempt costs little more than a trial.
_FEW_BITS = 4 * TRIAL_BITS[0]


class _Rough(Evaluation):
    """Takes a node's enclosure, if it has one."""

    is_precise = True

    def value_of(self, node: Node, operands: list[Any]) -> Any:
        if (enclosure := node.enclosure()) is None:
            return super().value_of(node, operands)
        self.is_precise = False
        return enclosure


def check_size(ball: Ball) -> None:
    """Refuse a value that is too large or too small, if no further bits could change that."""
    if ball.contains_zero():
        return
    least = ball.exp + (abs(ball.mid) - ball.rad).bit_length()
    if least > MAX_SIZE_BITS or ball.magnitude() < -MAX_SIZE_BITS:
        raise InputError(f"the size of the value is past the limit of 2^±{MAX_SIZE_BITS:,}")


class Trial:
    """Evaluates a tree with few bits. It raises only faults that are proved."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.conditions = reading.conditions
        """The conditions on domains that are not yet known to hold."""

        self._extra_bits, self._is_measured = 0, False
        self._ladder = self._affordable_bits()
        if not self._attempt(TRIAL_BITS[0], _Rough):
            any(map(self._attempt, self._ladder))

    def extra_bits(self, precision: int) -> int:
        """How many bits the steps must keep beyond the places."""
        while precision > _FEW_BITS and not self._is_measured and (bits := next(self._ladder, 0)):
            self._attempt(bits)
        return self._extra_bits + _SPARE_BITS

    def learn(self, ball: Ball, precision: int, bits: int) -> None:
        """Raise the extra bits, if a real run with so many bits fell short of its precision."""
        if (deficit := ball.deviation().magnitude() + precision) > 0 and ball.rad:
            # The width of a ball without any leading bits may have been magnified at will.
            self._extra_bits += deficit if _has_leading_bits(ball) else min(deficit, bits)
            self._is_measured = True

    def _affordable_bits(self) -> Iterator[int]:
        roots = self.reading.tree, *self.reading.conditions
        for bits in TRIAL_BITS:
            if tree_workload(roots, Setting(bits, bits)).seconds > MOST_TRIAL_SECONDS:
                return
            yield bits

    def _attempt(self, bits: int, kind: type[Evaluation] = Evaluation) -> bool:
        """Whether every function has met its domain, and the size has a fair bound."""
        tree, places, _ = self.reading
        evaluation = kind(Setting(bits, bits), Engine(), places)
        try:
            ball = evaluation.values(tree, *self.conditions)[0]
        except WideBallError:
            return False
        self.conditions = ()
        ball = ball.real if isinstance(ball, ComplexBall) else ball
        check_size(ball)
        size, is_precise = ball.magnitude(), getattr(evaluation, "is_precise", True)
        if not _has_leading_bits(ball):
            is_bounded = size < TRIAL_BITS[-1]
            self._extra_bits = max(0, size + bits * is_precise) if is_bounded else 0
            return size < bits
        lost = bits + ball.deviation().magnitude() - size if ball.rad and is_precise else 0
        self._extra_bits, self._is_measured = max(0, size) + max(0, lost), is_precise
        return True


def _has_leading_bits(ball: Ball) -> bool:
    return not ball.rad or ball.mid.bit_length() > ball.rad.bit_length() + 1
