"""The value of a tree in ball arithmetic, and what that takes."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping
from itertools import accumulate
from types import MappingProxyType
from typing import Any

from catalancli.arithmetic.ball import Ball, WideBallError
from catalancli.errors import InputError
from catalancli.expressions.tree import MAX_EXPONENT, Node, Setting, in_order, too_large
from catalancli.scheduling.cores import stop_if_cancelled
from catalancli.scheduling.step import Step
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine, pi_workload

NOTHING: Mapping[Node, Any] = MappingProxyType({})


class UnclearOperandError(WideBallError):
    """An operand may be outside the domain of its function. The message names the place."""


class Evaluation:
    """Computes each node of some trees once, and keeps it until its last use.

    Nodes that have steps wait, and run side by side when another node needs a value. An error
    begins with the node's entry in `places`. The `known` nodes are not computed.
    """

    def __init__(
        self,
        at: Setting,
        engine: Engine,
        places: Mapping[Node, str] = NOTHING,
        known: Mapping[Node, Any] = NOTHING,
    ) -> None:
        self.at, self.places, self._known = at, places, known
        self._engine, self._keeping_pi = engine, engine.keeping_pi(at.bits + at.pi_spare)
        self._values: dict[Node, Any] = {}
        self._waiting: dict[Node, Step[Ball]] = {}

    def values(self, *roots: Node) -> list[Any]:
        order = in_order(*roots, known=self._known)
        last_users = _last_users(order, roots)
        for node in order:
            stop_if_cancelled()
            self._begin(node)
            for operand in node.operands:
                if last_users.get(operand) is node:
                    self._values.pop(operand, None)
                    self._waiting.pop(operand, None)
        self._finish_steps()
        return list(map(self._value, roots))

    def value_of(self, node: Node, operands: list[Any]) -> Any:
        if node.phase is None:
            return node.ball(self.at, self._keeping_pi, *operands)
        with self._engine.meter.phase(node.phase, node.workload(self.at).seconds):
            return node.ball(self.at, self._keeping_pi, *operands)

    def _value(self, node: Node) -> Any:
        return self._values[node] if node in self._values else self._known[node]

    def _begin(self, node: Node) -> None:
        steps = [self._waiting[x] for x in node.operands if x in self._waiting]
        if len(steps) == len(node.operands) and (step := node.step(self.at, self._engine, *steps)):
            self._waiting[node] = step
            return
        if steps:
            self._finish_steps()
        place = f"{self.places[node]}: " if node in self.places else ""
        try:
            self._values[node] = x = self.value_of(node, list(map(self._value, node.operands)))
            if isinstance(x, Ball) and abs(x.exp) > MAX_EXPONENT and not x.is_zero():
                raise WideBallError if x.exp > 0 and x.contains_zero() else too_large()
        except InputError as error:
            raise InputError(place + error.wordings) from None
        except WideBallError:
            if not (place and node.noun):
                raise
            what = f"a number that {self.at.bits:,} bits cannot tell from {node.edge}"
            raise UnclearOperandError(f"{place}this {node.noun} meets {what}") from None

    def _finish_steps(self) -> None:
        waiting, self._waiting = self._waiting, {}
        self._values.update(zip(waiting, self._engine.results([*waiting.values()]), strict=True))


def _last_users(order: list[Node], roots: tuple[Node, ...] = ()) -> dict[Node, Node]:
    return {x: node for node in order for x in node.operands if x not in roots}


def tree_workload(roots: Iterable[Node], at: Setting, known: Container[Node] = ()) -> Workload:
    order = in_order(*roots, known=known)
    total = sum((node.workload(at) for node in order), Workload())
    if has_pi := any(node.needs_pi for node in order):
        total += pi_workload(at.bits)
    freed = Counter(user for x, user in _last_users(order).items() if x not in known)
    most_held = max(accumulate(1 - freed[node] for node in order), default=1)
    return total.holding((most_held - 1 + has_pi) * at.bits / 8)


def combined_rate(tree: Node, at: Setting) -> float | None:
    """The digits that a term gains, counting the terms of all its series together."""
    rates = [rate for node in in_order(tree) for rate in node.rates(at)]
    if not rates or None in rates:
        return None
    if len(rates) == 1 or 0 in rates:
        return min(filter(None, rates)) if all(rates) else 0.0
    return 1 / sum(1 / rate for rate in rates if rate)
