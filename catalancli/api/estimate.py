"""What a job would take, and whether it is refused."""

from dataclasses import dataclass, field, replace
from typing import Any

from catalancli.api.output import Output, output_path
from catalancli.arithmetic import backend
from catalancli.errors import CannotRunError, CatalanError
from catalancli.jobs.allotment import allotted
from catalancli.jobs.estimates import (
    expected_disk,
    expected_memory,
    expected_seconds,
    expected_worker_memory,
)
from catalancli.jobs.job import Job


@dataclass(frozen=True)
class Estimate:
    """What a job would take on this machine, or with its cluster.

    Attributes:
        digits: the number of places.
        method: the name of the formula.
        terms: the terms of its series, together.
        seconds: the expected time.
        memory: the most bytes that the process should hold.
        threads: the cores that those figures assume: fewer than asked, if memory is short.
        backend: who would multiply: a variant of the kernel, or gmpy2.
        verified_by: the name of the second formula, if there is one.
        name: what would be computed, such as "L(2,χ₋₇)".
        sources: where each of the formulas comes from, by its name.
        refusal: the error that the job would raise before any work, or None.
        disk: the bytes that the checkpoint and the output file should take, if there is either.
        workers: with a scheduler, its workers. 0 means that none was reached, and that the
            figures are for this machine alone.
        worker_threads: the cores of those workers, together.
        worker_memory: the most bytes that one of them should hold.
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
    disk: int | None = None
    workers: int | None = None
    worker_threads: int | None = None
    worker_memory: int | None = None


def refuse_if_hopeless(job: Job[Any], output: Output, size: int) -> None:
    """Raise what the job, or writing its `size` bytes of output, would fail on."""
    backend.variant()  # a bad CATALAN_BACKEND is named before any work
    job.refuse_if_hopeless()
    if (path := output_path(output)) is not None:
        from catalancli.digits.output_file import check_writable

        check_writable(path, size)
    if job.workplace.checkpoint:
        from catalancli.jobs.checkpoints.folder import check_room

        check_room(job.workplace.checkpoint, expected_disk(job.workload, job.workplace), path, size)


def estimated(job: Job[Any], output: Output, size: int) -> Estimate:
    """The estimate of a job whose output takes `size` bytes."""
    ways = job.ways()
    refusal, has_scheduler = None, job.workplace.scheduler is not None
    try:
        workers = job.workplace.workers
    except CatalanError:
        # A job may well be planned before its cluster is up.
        workers, job.workplace = (), replace(job.workplace, scheduler=None)
    disk = expected_disk(job.workload, job.workplace) + size * (output_path(output) is not None)
    threads = [worker.threads for worker in workers]
    try:
        refuse_if_hopeless(job, output, size)
    except CannotRunError as error:
        refusal = error
    return Estimate(
        digits=job.request.places,
        method=ways[0][0],
        terms=job.terms(),
        seconds=expected_seconds(job.workload, job.workplace),
        memory=expected_memory(job.workload, job.workplace.threads),
        threads=allotted(job.workload, job.workplace.threads).threads,
        backend=backend.name(),
        verified_by=ways[1][0] if len(ways) > 1 else None,
        name=str(job),
        sources=dict(ways),
        refusal=refusal,
        disk=disk or None,
        workers=len(workers) if has_scheduler else None,
        worker_threads=sum(threads) or None,
        worker_memory=expected_worker_memory(job.workload, max(threads)) if workers else None,
    )
