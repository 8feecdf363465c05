"""What `catalancli.estimate` and `catalancli.estimate_table` return."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from catalancli.arithmetic import backend
from catalancli.errors import CannotRunError
from catalancli.jobs.estimates import expected_memory, expected_seconds
from catalancli.jobs.proving import Request
from catalancli.jobs.workplace import Workplace
from catalancli.series.workload import Workload


@dataclass(frozen=True)
class Estimate:
    """What a job would take on this machine.

    Attributes:
        digits: the number of places.
        method: the name of the formula.
        terms: the terms of its series, together.
        seconds: the expected time.
        memory: the most bytes that the process should hold.
        threads: the cores that those figures assume.
        backend: who would multiply: a variant of the kernel, or gmpy2.
        verified_by: the name of the second formula, if there is one.
        name: what would be computed, such as "L(2,χ₋₇)".
        sources: where each of the formulas comes from, by its name.
        refusal: the error that the job would raise before any work, or None.
    """

    digits: int
    method: str
    terms: int
    seconds: float
    memory: int
    threads: int
    backend: str
    verified_by: str | None
    name: str = field(repr=False)
    sources: dict[str, str] = field(repr=False)
    refusal: CannotRunError | None = field(repr=False, compare=False)


class _AnyJob(Protocol):
    request: Request
    workplace: Workplace

    @property
    def workload(self) -> Workload: ...


def estimated(
    job: _AnyJob, name: str, ways: Sequence[tuple[str, str]], terms: int, refuse: Callable[[], None]
) -> Estimate:
    """`ways` are the name and the source of the method, and of any second one."""
    refusal = None
    try:
        refuse()
    except CannotRunError as error:
        refusal = error
    return Estimate(
        digits=job.request.places,
        method=ways[0][0],
        terms=terms,
        seconds=expected_seconds(job.workload, job.workplace.threads),
        memory=expected_memory(job.workload, job.workplace.threads),
        threads=job.workplace.threads,
        backend=backend.name(),
        verified_by=ways[1][0] if len(ways) > 1 else None,
        name=name,
        sources=dict(ways),
        refusal=refusal,
    )
