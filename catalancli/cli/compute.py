"""`catalan compute`"""

from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any

import click

from catalancli.cli import options
from catalancli.cli.progress import notifier, showing_progress
from catalancli.cli.streams import emit, emit_json, note
from catalancli.digits.layouts import LAYOUTS, lay_out, least_size
from catalancli.digits.output_file import check_writable, write_whole
from catalancli.errors import InputError
from catalancli.jobs.job import Job
from catalancli.jobs.machine import peak_memory
from catalancli.jobs.proving import Request
from catalancli.jobs.result import Result
from catalancli.jobs.workplace import Workplace
from catalancli.spelling import spell_bytes, spell_count, spell_seconds
from catalancli.values.selection import select_value


@click.command("compute")
@options.digits_option()
@options.value_options
@click.option("--n", type=options.COUNT, metavar="N", help="Member N of Bradley's family for G.")
@click.option(
    "--method",
    default="auto",
    metavar="NAME",
    help="auto (the fastest), bradley, or another that `catalan methods` lists.",
)
@click.option("--round", "nearest", is_flag=True, help="Round to nearest instead of truncating.")
@options.base_option
@options.format_option(*LAYOUTS, "json")
@click.option("--tail", type=options.COUNT, metavar="K", help="Only the last K of the N places.")
@click.option("-o", "--output", metavar="FILE", help="Write there, whole or not at all.")
@click.option("--verify", is_flag=True, help="Print only if an independent formula agrees.")
@options.workplace_options
@click.option("--time", "timed", is_flag=True, help="Report seconds by phase, and peak memory.")
@click.option("--dry-run", is_flag=True, help="Only estimate the terms, time and memory.")
@options.quiet_option
def command(
    *,
    digits: int,
    n: int | None,
    method: str,
    nearest: bool,
    base: int,
    layout: str,
    tail: int | None,
    output: str | None,
    verify: bool,
    threads: int,
    checkpoint: str | None,
    scheduler: str | None,
    timed: bool,
    dry_run: bool,
    quiet: bool,
    **value: Any,
) -> None:
    """Print proved digits of G or of another value.

    The places are truncated toward zero, so a shorter result is a prefix of a longer
    one. In Bradley's family, larger n is slower.

    \b
    Examples:
      catalan compute --digits 1e6 --verify -o catalan.txt
      catalan compute --digits 1M --tail 10 --time
      catalan compute --n 2 --digits 1000 --format grouped
      catalan compute --kronecker -7 --digits 10k
      catalan compute --digits 1b --dry-run
    """
    request = Request(digits, base, nearest)
    notify = notifier(quiet)
    workplace = Workplace(threads, checkpoint, scheduler, notify)
    job = Job(select_value(**value), request, workplace, method=method, n=n, verify=verify)
    if tail is not None and not 1 <= tail <= digits:
        raise InputError(f"--tail must be from 1 to the {digits:,} places of --digits")
    if output == "-":
        output = None
    if dry_run:
        _print_estimate(job, layout)
    job.refuse_if_hopeless()
    if output is not None:
        check_writable(output, least_size(tail or digits, layout))
    if dry_run:
        return

    def deliver(result: Result) -> None:
        bar.close()
        with job.meter.phase("output"):
            text = _text(result, layout, tail)
            if output is None:
                emit(text)
            else:
                write_whole(output, text)

    with ExitStack() as bar:
        bar.enter_context(showing_progress(job.meter, quiet))
        result = job.run(deliver)
    if result.verified_by:
        notify(f"verified: {result.method} and {result.verified_by} agree to place {digits:,}")
    if timed:
        _print_times(job, result)


def _text(result: Result, layout: str, tail: int | None) -> Iterable[str]:
    parts = result._proved.expansions
    if layout != "json":
        return lay_out(parts, layout, tail)
    import json

    fields: dict[str, object] = {
        key: part.places[-tail:] if tail else str(part)
        for key, part in zip(("value", "imaginary"), parts, strict=False)
    }
    for key in ("digits", "base", "method", "terms", "seconds", "backend"):
        fields[key] = getattr(result, key)
    if result.verified_by:
        fields["verified_by"] = result.verified_by
    return json.dumps(fields), "\n"


def _print_estimate(job: Job, layout: str) -> None:
    seconds, memory = job.estimate()
    terms, threads = job.terms, job.workplace.threads
    if layout == "json":
        emit_json(
            {
                "digits": job.request.places,
                "method": job.formula.name,
                "terms": terms,
                "seconds": seconds,
                "memory": memory,
                "threads": threads,
                "backend": job.backend,
                **({"verified_by": job.second.name} if job.second else {}),
            }
        )
        return
    rows = {
        "value": str(job.value),
        "method": f"{job.formula.name}: {job.formula.source}",
        "terms": spell_count(terms),
        **({"verify": f"{job.second.name}: {job.second.source}"} if job.second else {}),
        "time": f"about {spell_seconds(seconds)} on {threads} thread{'s' * (threads > 1)}",
        "memory": f"at most {spell_bytes(memory)}",
        "backend": job.backend,
    }
    emit(f"{name:<9}{text}\n" for name, text in rows.items())


def _print_times(job: Job, result: Result) -> None:
    phases = job.meter.seconds
    width = max(12, 1 + max(map(len, phases)))
    for phase, seconds in {**phases, "total": result.seconds + phases["output"]}.items():
        note(f"{phase:<{width}}{seconds:9.3f} s")
    if peak := peak_memory():
        note(f"{'peak memory':<{width}}{peak / 1e6:9.1f} MB")
