"""A tree that a user wrote, with what is needed to name its faults."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from catalancli.errors import CatalanError, InputError
from catalancli.expressions.tree import Node, in_order

MAX_STEPS = 10_000


class Reading(NamedTuple):
    tree: Node
    places: Mapping[Node, str]
    """Where each node was written, such as "line 3"."""

    conditions: Sequence[Node]
    """Nodes that must be defined, though they have cancelled, as in 0·log(−1)."""


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """Errors in the block begin with the place."""
    try:
        yield
    except CatalanError as error:
        raise type(error)(f"{place}: {error.wordings}") from None


class Reader:
    """Notes the place of each node, and the functions that have a domain."""

    def __init__(self) -> None:
        self._places: dict[Node, str] = {}
        self.partial: dict[Node, None] = {}

    def built(self, place: str, build: Callable[..., Node], *operands: object) -> Node:
        with blaming(place):
            node = build(*operands)
            new = in_order(node, known=self._places)
            self._places.update(dict.fromkeys(new, place))
            if len(self._places) > MAX_STEPS:
                raise InputError(f"the formula is past the limit of {MAX_STEPS:,} steps")
        # Its nodes need not be new, if a variable that is not used has them too.
        self.partial.update((x, None) for x in (*new, node, *node.operands) if x.noun)
        return node

    def reading(self, tree: Node) -> Reading:
        needed = set(in_order(tree))
        return Reading(tree, self._places, [node for node in self.partial if node not in needed])
