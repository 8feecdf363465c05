"""`catalancli.compute` and `catalancli.estimate`"""

import time
from collections.abc import Iterable
from typing import Any, Unpack

from catalancli import costs
from catalancli.api import arguments
from catalancli.api.arguments import FileName, Progress, Whole
from catalancli.api.estimate import Estimate, estimated, refuse_if_hopeless
from catalancli.api.output import Output, write_output
from catalancli.api.result import Result
from catalancli.api.value_kinds import ValueKeywords, named_value, takes_a_value
from catalancli.arithmetic import backend
from catalancli.digits.layouts import LAYOUTS, intervals, lay_out, least_size
from catalancli.errors import InputError, option
from catalancli.jobs.proving import Proved
from catalancli.jobs.value_job import ValueJob

_OF_ALL_PLACES = ("interval", "cf", "hash", "ycd")
FORMATS = (*LAYOUTS, "json", *_OF_ALL_PLACES)


@takes_a_value
def compute(
    digits: Whole = 50,
    *,
    method: str = "auto",
    n: Whole | None = None,
    base: Whole = 10,
    round: bool = False,
    verify: bool = False,
    threads: Whole | None = None,
    checkpoint: FileName | None = None,
    scheduler: str | None = None,
    output: Output = None,
    format: str = "plain",
    tail: Whole | None = None,
    progress: Progress = None,
    **value: Unpack[ValueKeywords],
) -> Result:
    """Proved places of Catalan's constant G = Σ (−1)^k/(2k+1)², or of another value.

    At most one keyword, such as `chi` or `expr`, names that other value.
    L(2,χ) is Σ χ(n)/n² for a Dirichlet character χ.

    Args:
        digits: the places after the point, such as 1000, 1e6 or "2.5M".
        value: at most one keyword that names a value.
        method: the formula to use. "auto" is the fastest; `methods` lists the others.
        n: use this member of Bradley's family of formulas for G. Larger n is slower.
        base: the base of the digits, from 2 to 36.
        round: round the last place to nearest, instead of truncating toward zero.
        verify: compute again by an independent formula, and return only if both agree.
        threads: the cores to use. By default, all that this process may use.
        checkpoint: a folder in which to keep finished work, and from which to resume.
        scheduler: the address of a Dask scheduler whose workers should help.
        output: also write the digits to this path, whole or not at all, or to this text
            stream. A checkpoint is kept until they are written.
        format: how to write them: "plain", "digits", "grouped", "bfile" or "json"; "interval"
            for bounds that hold the value; "cf" for the partial quotients that the places prove;
            "hash" for floor(|x|·base^digits) modulo 2⁶¹ − 1; or "ycd", y-cruncher's compressed
            digits.
        tail: write only so many of the last places.
        progress: a function that is called now and then with the share done, from 0 to 1.

    Raises:
        InputError: an argument makes no sense.
        CannotRunError: the job would not fit this machine, or would never finish.
        CheckFailedError: with `verify`, the two formulas disagree.

    >>> print(compute(20))
    0.91596559417721901505
    >>> compute(10, kronecker=-7).real
    '1.1519254705'
    >>> compute(10, expr="4*G/pi").real
    '1.1662436161'
    >>> compute(1e3, verify=True).verified_by
    'zuniga'
    """
    job = _job_type(verify)(
        named_value(**value),
        arguments.request(digits, base, round),
        arguments.workplace(threads, checkpoint, scheduler, progress),
        method=method,
        n=arguments.member(n),
    )
    last = _checked_tail(job, output, format, tail)
    refuse_if_hopeless(job, output, least_size(last or job.request.places, format))
    began = time.perf_counter()
    with job.result() as proved:
        result = Result(
            digits=job.request.places,
            base=job.request.base,
            method=job.formula.name,
            terms=job.terms(),
            seconds=time.perf_counter() - began,
            backend=backend.name(),
            _proved=proved,
            _is_rounded=job.request.nearest,
            _exact=job.formula.exact,
            verified_by=job.second.name if job.second else None,
        )
        if output is not None:
            with job.meter.phase("output"):
                write_output(output, _text(job, result, proved, format, last))
    return result


@takes_a_value
def estimate(
    digits: Whole = 50,
    *,
    method: str = "auto",
    n: Whole | None = None,
    base: Whole = 10,
    round: bool = False,
    verify: bool = False,
    threads: Whole | None = None,
    checkpoint: FileName | None = None,
    scheduler: str | None = None,
    output: Output = None,
    format: str = "plain",
    tail: Whole | None = None,
    **value: Unpack[ValueKeywords],
) -> Estimate:
    """The method, time and memory that `compute` would take with the same arguments.

    Nothing is computed or written. A job that `compute` would refuse is estimated too, and
    the result's `refusal` says why.

    >>> estimate("10M").method
    'pilehrood'
    >>> estimate(1e15).refusal is None
    False
    """
    job = _job_type(verify)(
        named_value(**value),
        arguments.request(digits, base, round),
        arguments.workplace(threads, checkpoint, scheduler),
        method=method,
        n=arguments.member(n),
    )
    size = least_size(_checked_tail(job, output, format, tail) or job.request.places, format)
    return estimated(job, output, size)


def _job_type(verify: bool) -> type[ValueJob]:
    if not verify:
        return ValueJob
    from catalancli.verification.second_run import VerifiedJob

    return VerifiedJob


def _checked_tail(job: ValueJob, output: Output, layout: str, tail: Whole | None) -> int | None:
    """The number of last places to write, once all arguments of the output are checked."""
    named, character = option("format", layout), job.value.character
    if arguments.choice("format", layout, FORMATS) == "ycd":
        _check_ycd(job, output)
    if layout in ("cf", "ycd") and character and not character.is_real():
        raise InputError(f"{named} holds one real number, and {job.value} is complex")
    if tail is None:
        return None
    if layout in _OF_ALL_PLACES:
        raise InputError(f"{named} takes all places; leave out {option('tail')}")
    last, places = arguments.count("tail", tail), job.request.places
    if not 1 <= last <= places:
        raise InputError(
            f"{option('tail')} must be from 1 to the {places:,} places of {option('digits')}"
        )
    return last


def _check_ycd(job: ValueJob, output: Output) -> None:
    ycd = option("format", "ycd")
    if job.request.base not in (10, 16):
        raise InputError(f"{ycd} holds base 10 or 16, not {job.request.base}")
    if output is None or hasattr(output, "writelines"):
        raise InputError(f"{ycd} is binary; name a file with {option('output')}")


def _text(
    job: ValueJob, result: Result, proved: Proved, layout: str, tail: int | None
) -> Iterable[Any]:
    numbers, base, seconds = proved.numerals, result.base, result.digits * costs.OUTPUT_PLACE
    if layout == "hash":
        from catalancli.digits.hashes import remainder

        return job.workplace.run(lambda _: [f"{remainder(x, base)}\n" for x in numbers], seconds)
    if layout == "ycd":
        from catalancli.digits.ycd import ycd_bytes

        return job.workplace.run(lambda _: list(ycd_bytes(numbers[0], base)), seconds)
    if layout == "cf":
        from catalancli.digits.continued_fraction import proved_quotients, quotient_lines

        number, nearest, seconds = numbers[0], job.request.nearest, result.digits * costs.QUOTIENT
        quotients = job.workplace.run(lambda _: proved_quotients(number, base, nearest), seconds)
        return quotient_lines(quotients)
    if layout == "interval":
        return intervals(numbers, base, job.request.nearest)
    if layout != "json":
        return lay_out(proved.numerals, layout, tail)
    import json

    fields: dict[str, object] = {
        key: part.places[-tail:] if tail else str(part)
        for key, part in zip(("value", "imaginary"), proved.numerals, strict=False)
    }
    for key in ("digits", "base", "method", "terms", "seconds", "backend"):
        fields[key] = getattr(result, key)
    if result.verified_by:
        fields["verified_by"] = result.verified_by
    return json.dumps(fields), "\n"
