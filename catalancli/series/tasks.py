"""Work that is not a range of one series' terms, such as a sum over many residues."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")


class Task(NamedTuple, Generic[T]):
    """The items start ≤ i < stop of some work, which a process or a cluster can do.

    Checkpoints store the result under the name and the range, so the name must say all
    that the result depends on. The result holds only integers, text, balls and lists.
    """

    name: str
    start: int
    stop: int
    call: Callable[[], T]
