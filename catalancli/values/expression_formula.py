"""The formula of a tree that a user wrote, in a file or as an expression."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.expressions.angles import PI_SPARE_BITS
from catalancli.expressions.evaluation import NOTHING, Evaluation, tree_workload
from catalancli.expressions.sums import SeriesSum
from catalancli.expressions.tree import Node, Setting, exact, in_order
from catalancli.expressions.trial import Trial, check_size
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.values.formula import TYPICAL_PRECISION, TreeFormula

if TYPE_CHECKING:
    from catalancli.expressions.notation import Recipe

_NEARBY_BITS = 48


class ExpressionFormula(TreeFormula):
    """A trial says how many bits it needs, and each run that falls short raises them."""

    may_be_exact = True
    reference = ""

    def __init__(self, name: str, source: str, trial: Trial, *, twin: bool = False) -> None:
        self.name, self.source, self._trial, self._twin = name, source, trial, twin
        self.exact = None if trial.conditions else exact(self.tree())

    def tree(self) -> Node:
        return self._trial.reading.tree

    def setting(self, precision: int) -> Setting:
        bits = precision + self._trial.extra_bits(precision)
        return Setting(bits, bits, self._twin, PI_SPARE_BITS)

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        trial, at = self._trial, self.setting(precision)
        if engine.scheduler.store:
            at = self._resumed(at, engine)
        evaluation = Evaluation(at, engine, trial.reading.places, self._known(at, engine))
        ball = evaluation.values(self.tree(), *trial.conditions)[0]
        if isinstance(ball, ComplexBall):
            return ball.real, ball.imag
        check_size(ball)
        trial.learn(ball, precision, at.bits)
        return (ball,)

    def workload(self, precision: int) -> Workload:
        return tree_workload([self.tree(), *self._trial.conditions], self.setting(precision))

    def recipe(self) -> "Recipe":
        return self._recipe(NOTHING)

    def _recipe(self, names: Mapping[Node, str]) -> "Recipe":
        from catalancli.expressions.notation import recipe_of

        # A script has to outlast what cancels, as we do.
        lost_bits = self._trial.extra_bits(TYPICAL_PRECISION)
        return recipe_of(self.tree(), names)._replace(lost_digits=lost_bits // 3)

    def _known(self, at: Setting, engine: Engine) -> Mapping[Node, Any]:
        """The nodes whose values come from elsewhere."""
        return NOTHING

    def _resumed(self, at: Setting, engine: Engine) -> Setting:
        """Stored steps are named by their bits, and another release's trial may differ by a few."""
        sums = [node for node in in_order(self.tree()) if isinstance(node, SeriesSum)]
        shifts = sorted(range(-_NEARBY_BITS, _NEARBY_BITS + 1), key=abs)
        for near in (at._replace(precision=at.bits + s, bits=at.bits + s) for s in shifts):
            if engine.has_begun_pi(near.bits):
                return near._replace(pi_spare=0)
            if any(engine.has_begun_sum(x.series, x.precision(near)) for x in sums):
                return near
        return at
