"""Refusing, before any work, a job that makes no sense, cannot fit or would never finish."""

from catalancli.errors import CannotRunError, InputError
from catalancli.jobs.machine import available_memory
from catalancli.jobs.proving import Request
from catalancli.series.workload import Workload
from catalancli.spelling import spell_bytes, spell_count, spell_seconds

MAX_SECONDS = 30 * 86400
MAX_SLOW_TERMS = 10**8

MAX_PRECISION = 1 << 35
"""GMP's integers stop near 2^37 bits, and products are twice the precision."""

# Less than this fits wherever the interpreter itself does.
_TRIVIAL_MEMORY = 2e6


def check_arguments(request: Request, threads: int) -> None:
    for option, number, least, most in (
        ("--digits", request.places, 1, 10**100),
        ("--base", request.base, 2, 36),
        ("--threads", threads, 1, 4096),
    ):
        if number < least:
            raise InputError(f"{option} must be at least {least}, not {number}")
        if number > most:
            raise InputError(f"{option} must be at most {most:.4g}")


def refuse_if_hopeless(method: str, workload: Workload, precision: int, threads: int) -> None:
    terms = spell_count(workload.terms)
    if workload.slow_terms > MAX_SLOW_TERMS:
        raise CannotRunError(
            f"method {method} converges too slowly: it would need {terms} terms, and the limit "
            f"is {MAX_SLOW_TERMS:,}; ask for fewer digits, or use --method auto"
        )
    seconds, memory = workload.seconds / threads, workload.memory_on(threads)
    needs = f"{spell_bytes(memory)} of memory"
    if memory > _TRIVIAL_MEMORY:
        limit = available_memory(threads)
        if memory > limit.size and seconds <= MAX_SECONDS:
            raise CannotRunError(
                f"this job needs about {needs}, but {limit.source} leaves "
                f"{spell_bytes(limit.size)}; ask for fewer digits, or provide more memory"
            )
    if seconds > MAX_SECONDS:
        raise CannotRunError(
            f"method {method} would never finish: {terms} terms take about "
            f"{spell_seconds(seconds)} and {needs}, and the limit is "
            f"{spell_seconds(MAX_SECONDS)}; ask for fewer digits, or use a faster method"
        )
    if precision > MAX_PRECISION:
        raise CannotRunError(
            f"{spell_count(precision)} bits are past the limit of {spell_count(MAX_PRECISION)} "
            "that GMP's integers set; ask for fewer digits"
        )
