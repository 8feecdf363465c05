"""The unit of work."""

from collections.abc import Callable
from enum import Enum
from typing import Any, Generic, TypeVar

T = TypeVar("T")

Span = tuple[int, int]
"""The terms of a series, or the items of other work, with start ≤ k < stop."""


class Kind(Enum):
    CHUNK = "chunk"  # its result is long, so only a few run ahead of their turn
    TASK = "task"  # it is bound by Python, so it goes to another process
    OTHER = "step"


class Step(Generic[T]):
    """`call` of the results of the `inputs`. The call must be picklable.

    Checkpoints store the result under the name and the range, so those must say all that it
    depends on. It then holds only integers, text, balls and lists, and tuples come back as lists.
    A step without a name is not stored. `phase` and `seconds` are for the meter.
    """

    __slots__ = ("call", "inputs", "kind", "name", "phase", "seconds", "start", "stop")

    def __init__(
        self,
        call: Callable[..., T],
        *inputs: "Step[Any]",
        name: str = "",
        span: Span = (0, 1),
        kind: Kind = Kind.OTHER,
        phase: str = "",
        seconds: float = 0,
    ) -> None:
        self.call, self.inputs, self.name, self.kind = call, inputs, name, kind
        self.start, self.stop = span
        self.phase, self.seconds = phase, seconds


def derived(
    label: str, call: Callable[..., T], *inputs: Step[Any], phase: str = "", seconds: float = 0
) -> Step[T]:
    """A step that is named after its inputs. The label says what else the result depends on."""
    names = [f"{step.name}, {step.start} to {step.stop}" for step in inputs if step.name]
    name = f"{label} of {digest('; '.join(names).encode())[:32]}" if names else ""
    return Step(call, *inputs, name=name, phase=phase, seconds=seconds)


def digest(data: bytes) -> str:
    import hashlib

    return hashlib.sha256(data).hexdigest()


def in_order(root: Step[Any], is_leaf: Callable[[Step[Any]], bool]) -> list[Step[Any]]:
    """The steps that the root needs, each after its inputs, and those from left to right."""
    order: list[Step[Any]] = []
    seen, path = {root}, [(root, iter(() if is_leaf(root) else root.inputs))]
    while path:
        step, inputs = path[-1]
        if new := next((other for other in inputs if other not in seen), None):
            seen.add(new)
            path.append((new, iter(() if is_leaf(new) else new.inputs)))
        else:
            order.append(step)
            path.pop()
    return order
