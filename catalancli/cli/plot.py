"""The chart of `catalan methods --plot`."""

import math
import os
import shutil
import sys
from collections.abc import Iterator
from itertools import cycle

import plotext

from catalancli.paper.convergence import Measurement

_MARKERS = "o*x+#@%=~"
_COLOURS = ("green", "blue", "red", "magenta", "cyan", "orange")


def chart(curves: dict[str, list[Measurement]]) -> Iterator[str]:
    """The lines of the chart and of its key. Markers tell the curves apart without colour."""
    names: dict[tuple[Measurement, ...], list[str]] = {}
    for name, curve in curves.items():
        names.setdefault(tuple(curve), []).append(name)
    absent = names.pop((), [])
    coloured = _wants_colour()
    columns, rows = shutil.get_terminal_size()

    figure = plotext.figure
    figure.clear()
    plotext.terminal.limit(False, False)
    figure.plot_size(max(40, min(columns, 120)), max(18, min(rows - len(names) - 2, 24)))
    figure.theme("colorless")
    figure.title("correct digits, measured")
    figure.label("terms, of all series together", "x")
    most_digits = max(point.digits for points in names for point in points)
    for axis, most in (
        ("x", max(points[-1].terms for points in names)),
        ("y", max(1, most_digits)),
    ):
        ticks = _ticks(most)
        figure.ruler(axis).lim(0, most)
        figure.ruler(axis).ticks(ticks, [str(tick) for tick in ticks])

    key = []
    styles = zip(names, cycle(_MARKERS), cycle(_COLOURS))
    for points, symbol, colour in sorted(styles, key=lambda style: style[0][-1].digits):
        pixel = plotext.pixel(colour)
        terms, digits = map(list, zip(*points, strict=True))
        figure.draw(figure.signal(terms, digits, marker=plotext.marker(symbol, pixel)).lines())
        sample = plotext.colorize(3 * symbol, pixel).string(colorless=not coloured)
        reach = f"{digits[-1]:.1f} digits from {terms[-1]:,} terms"
        key.append(f"{sample} {', '.join(names[points])}: {reach}\n")

    for line in figure.build().string(colorless=not coloured).splitlines():
        yield line.rstrip() + "\n"
    yield from reversed(key)
    if absent:
        yield f"    {', '.join(absent)}: no result from so few terms\n"


def _wants_colour() -> bool:
    plain = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    return bool(sys.stdout and sys.stdout.isatty() and not plain)


def _ticks(most: float) -> list[int]:
    """A few round numbers from 0 to `most`."""
    unit = 10 ** max(0, math.floor(math.log10(most / 6)))
    step = next(unit * times for times in (1, 2, 5, 10) if most <= 6 * unit * times)
    return list(range(0, int(most) + 1, step))
