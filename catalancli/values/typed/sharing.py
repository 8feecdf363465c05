"""The parts that the rows of a table have in common, each computed once."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from catalancli.expressions.evaluation import NOTHING, Evaluation
from catalancli.expressions.tree import Node, Number, Setting, in_order
from catalancli.series.engine import Engine


def common_nodes(trees: Iterable[Node], least_uses: int = 2) -> set[Node]:
    """The nodes that so many trees have, unless they serve only another such node."""
    orders = [in_order(tree) for tree in trees]
    uses = Counter(node for order in orders for node in order if not isinstance(node, Number))
    common = {node for node, count in uses.items() if count >= least_uses}
    operands = {x for node in uses if node not in common for x in node.operands}
    return common & (operands | {order[-1] for order in orders})


class CommonParts:
    """The values of some nodes at so many bits, for all who need no more."""

    def __init__(self, nodes: Iterable[Node] = (), bits: int = 0) -> None:
        self.nodes, self.bits = set(nodes), bits
        self._values: tuple[dict[Node, Any], ...] = {}, {}

    def with_more(self, nodes: Iterable[Node]) -> "CommonParts":
        """What it has computed is handed on, and it does not hear of the rest."""
        more = CommonParts([*self.nodes, *nodes], self.bits)
        more._values = tuple(map(dict, self._values))
        return more

    def known(
        self,
        roots: Iterable[Node],
        at: Setting,
        engine: Engine,
        places: Mapping[Node, str] = NOTHING,
    ) -> Mapping[Node, Any]:
        """The values of the common nodes, once it has computed those that the roots need."""
        if at.bits > self.bits:
            return NOTHING
        values = self._values[at.twin]
        if missing := [x for x in in_order(*roots, known=values) if x in self.nodes]:
            at = at._replace(precision=self.bits, bits=self.bits)
            found = Evaluation(at, engine, places, values).values(*missing)
            values.update(zip(missing, found, strict=True))
        return values
