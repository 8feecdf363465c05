"""`catalan compute`"""

from typing import Any

import click

from catalancli.api.compute import FORMATS, compute, estimate
from catalancli.cli import options
from catalancli.cli.help import Command
from catalancli.cli.options import METHOD, OUTPUT, RUNNING, option
from catalancli.cli.progress import Terminal
from catalancli.cli.streams import destination, note
from catalancli.jobs.machine import peak_memory


@click.command("compute", cls=Command, short_help="Print proved digits of G or of another value.")
@click.argument("words", metavar="[N] [EXPR]", nargs=-1)
@options.values
@options.digits(OUTPUT)
@options.rounding
@options.base
@options.format(*FORMATS)
@option(OUTPUT, "--tail", metavar="K", help="Only the last K of the N places.")
@options.output
@options.method("auto (the fastest, and the default), or a name from `catalan methods`.")
@options.member
@options.verify(METHOD)
@options.workplace
@options.dry_run
@option(RUNNING, "--time", is_flag=True, help="Report the seconds by phase, and the peak memory.")
@options.quiet()
def command(
    *,
    words: tuple[str, ...],
    output: str | None,
    dry_run: bool,
    time: bool,
    quiet: bool,
    **others: Any,
) -> None:
    """Print N proved places of Catalan's constant G, of an expression, or of another value.

    The places are truncated toward zero, so a shorter result is a prefix of a longer one.
    A complex value takes two lines: the real part, then the imaginary part.

    An expression has numbers, + - * / ^, the constants G, pi, e, zeta(2) and zeta(3), and the
    functions sqrt, exp, log, sin, cos, tan, atan, agm, L, re, im, abs, T, Cl2, lobachevsky,
    zetaK, dL and bianchi. Angles are in radians.

    \b
    Examples:
      catalan compute 1000
      catalan compute 30 '4*G/pi'
      catalan compute 1M --verify -o catalan.txt
      catalan compute 10k --kronecker -7 --format grouped
      catalan compute 1G --dry-run
    """
    options.places_and_expression(words, others)
    keywords = options.given(output=destination(output), **others)
    if dry_run:
        from catalancli.cli.estimates import print_estimate

        print_estimate(estimate(**keywords), others["format"])
        return
    terminal = Terminal(quiet)
    terminal.advise_on_a_suffix(output, others["format"], FORMATS)
    result = compute(**keywords, progress=terminal)
    if result.verified_by:
        agreed = f"{result.method} and {result.verified_by} agree to place {result.digits:,}"
        terminal.note(f"verified: {agreed}")
    if time:
        _print_times(terminal.meter.seconds, result.seconds)


def _print_times(phases: dict[str, float], computing: float) -> None:
    width = max(12, 1 + max(map(len, phases)))
    for phase, seconds in {**phases, "total": computing + phases["output"]}.items():
        note(f"{phase:<{width}}{seconds:9.3f} s")
    note(f"{'peak memory':<{width}}{peak_memory() / 1e6:9.1f} MB")
