"""Refusing, before any work, a job that cannot fit or would never finish."""

import math
import sys

from catalancli.errors import CannotRunError, option
from catalancli.jobs.allotment import TRIVIAL_MEMORY
from catalancli.jobs.estimates import (
    expected_seconds,
    expected_worker_memory,
    takes_longer,
)
from catalancli.jobs.machine import available_memory
from catalancli.jobs.proving import Request
from catalancli.jobs.workplace import Workplace
from catalancli.scheduling.workload import Workload
from catalancli.spelling import spell_bytes, spell_count, spell_seconds

MAX_SECONDS = 30 * 86400
MAX_SLOW_TERMS = 10**8

GMP_BITS = 1 << (32 if sys.platform == "win32" else 37)
"""GMP aborts on a longer integer. It counts bits in a `long`, which has 32 of them on Windows."""

MAX_PRECISION = GMP_BITS // 4
"""Products are twice the precision, and a block may be longer than that."""


def refuse_if_hopeless(
    method: str, workload: Workload, precision: int, request: Request, workplace: Workplace
) -> None:
    terms = spell_count(workload.terms)
    if workload.slow_terms > MAX_SLOW_TERMS:
        raise CannotRunError(
            f"method {method} converges too slowly: it would need {terms} terms, and the limit "
            f"is {MAX_SLOW_TERMS:,}; ask for fewer digits, or use {option('method', 'auto')}"
        )
    memory = workload.memory  # on one thread, to which a job narrows if it must
    endless = takes_longer(workload, workplace, MAX_SECONDS)
    needs = f"{spell_bytes(memory)} of memory"
    if precision > MAX_PRECISION and not endless:
        most = max(0, MAX_PRECISION - precision + request.bits()) / math.log2(request.base)
        raise CannotRunError(
            f"this job needs about {needs} and {spell_count(precision)} bits, which is past the "
            f"limit of GMP's integers on this system; ask for at most {int(most):,} places"
        )
    if memory > TRIVIAL_MEMORY:
        limit = available_memory(1)
        if memory > limit.size and not endless:
            if (left := spell_bytes(limit.size)) == spell_bytes(memory):
                left = f"{spell_bytes(memory - limit.size)} less"
            raise CannotRunError(
                f"this job needs about {needs}, but {limit.source} leaves {left}; "
                "ask for fewer digits, or provide more memory"
            )
    if endless:
        seconds = expected_seconds(workload, workplace)
        raise CannotRunError(
            f"method {method} would never finish: {terms} terms take about "
            f"{spell_seconds(seconds)} and {needs}, and the limit is "
            f"{spell_seconds(MAX_SECONDS)}; ask for fewer digits, or use a faster method"
        )
    for worker in workplace.workers if workload.step_memory > TRIVIAL_MEMORY else ():
        if (size := expected_worker_memory(workload, worker.threads)) > worker.usable_memory():
            raise CannotRunError(
                f"this job needs about {spell_bytes(size)} on each worker, but Dask pauses the one "
                f"at {worker.address} at {spell_bytes(worker.usable_memory())}; raise its "
                "--memory-limit, or ask for fewer digits"
            )
