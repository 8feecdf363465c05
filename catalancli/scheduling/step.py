"""The unit of work."""

from collections.abc import Callable, Container
from enum import Enum
from typing import Any, Generic, NamedTuple, TypeVar

from catalancli.scheduling.workload import Workload

T = TypeVar("T")

Span = tuple[int, int]
"""The terms of a series, or the items of other work, with start ≤ k < stop."""

_NO_WORK = Workload()


class Kind(Enum):
    CHUNK = "chunk"  # checkpoints store its result as a block
    TASK = "task"  # it is bound by Python, so threads would not share it
    OTHER = "step"


class Step(Generic[T]):
    """`call` of the results of the `inputs`. The call must be picklable.

    Checkpoints store the result under the name and the range, so those must say all that it
    depends on. It then holds only integers, text, balls and lists, and tuples come back as lists.
    A step without a name is not stored. `phase` is for the meter.
    """

    __slots__ = ("call", "inputs", "kind", "name", "phase", "start", "stop", "work")

    def __init__(
        self,
        call: Callable[..., T],
        *inputs: "Step[Any]",
        name: str = "",
        span: Span = (0, 1),
        kind: Kind = Kind.OTHER,
        phase: str = "",
        work: Workload = _NO_WORK,
    ) -> None:
        self.call, self.inputs, self.name, self.kind = call, inputs, name, kind
        self.start, self.stop = span
        self.phase, self.work = phase, work


def derived(
    label: str,
    call: Callable[..., T],
    *inputs: Step[Any],
    phase: str = "",
    work: Workload = _NO_WORK,
) -> Step[T]:
    """A step that is named after its inputs. The label says what else the result depends on.

    If one of them has no name, none could tell this result from another.
    """
    names = "; ".join(f"{step.name}, {step.start} to {step.stop}" for step in inputs)
    name = f"{label} of {digest(names.encode())[:32]}" if all(x.name for x in inputs) else ""
    return Step(call, *inputs, name=name, phase=phase, work=work)


def digest(data: bytes) -> str:
    import hashlib

    return hashlib.sha256(data).hexdigest()


def in_order(
    root: Step[Any], is_leaf: Callable[[Step[Any]], bool], known: Container[Step[Any]] = ()
) -> list[Step[Any]]:
    """The new steps that the root needs, each after its inputs, and those from left to right."""
    order: list[Step[Any]] = []
    seen, path = {root}, [(root, iter(() if is_leaf(root) else root.inputs))]
    while path:
        step, inputs = path[-1]
        if new := next((x for x in inputs if x not in seen and x not in known), None):
            seen.add(new)
            path.append((new, iter(() if is_leaf(new) else new.inputs)))
        else:
            order.append(step)
            path.pop()
    return order


class Outcome(NamedTuple):
    value: Any
    error: BaseException | None = None

    def result(self) -> Any:
        if self.error:
            raise self.error
        return self.value


def outcome_of(call: Callable[..., object], *arguments: object) -> Outcome:
    try:
        return Outcome(call(*arguments))
    except BaseException as error:
        return Outcome(None, error)
