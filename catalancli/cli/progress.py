"""Notes on standard error, and the progress bar on a terminal."""

import os
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from threading import Event, Thread

from catalancli.cli.streams import note, terminal_width
from catalancli.jobs.observer import Observer
from catalancli.scheduling.meter import Meter

_REFRESH_SECONDS = 0.1
# A job that ends sooner shows no bar, and does not pay for importing rich.
_DELAY_SECONDS = 0.3


class Pace:
    """Turns work that is reported in lumps into a fraction that grows evenly."""

    def __init__(self, meter: Meter, began: float) -> None:
        self.meter = meter
        self.fraction = 0.0
        self._began = self._now = began
        self._done = 0.0
        self._end: float | None = None

    def seconds_left(self, now: float) -> float:
        """Move `fraction` on to this moment, and estimate the time that is left."""
        meter, elapsed = self.meter, now - self._began
        if meter.done > self._done:
            self._done = meter.done
            end = self._began + elapsed * max(1, meter.expected / meter.done)
            self._end = end if self._end is None else (self._end + end) / 2
        end = self._began + meter.expected if self._end is None else self._end
        left = max(end - now, 0.03 * elapsed, _REFRESH_SECONDS)
        step = now - self._now
        self.fraction += (1 - self.fraction) * step / (step + left)
        self._now = now
        return left


class Terminal(Observer):
    """Writes notes to standard error, and draws a bar there if it is a terminal."""

    def __init__(self, quiet: bool, bar: bool = True) -> None:
        self.quiet, self._bar = quiet, bar
        self.meter = Meter()

    def note(self, message: str) -> None:
        """While a bar shows, rich prints standard error above it."""
        if not self.quiet:
            note(message)

    def wants_advice(self) -> bool:
        return not self.quiet and terminal_width(sys.stderr) is not None

    def advise_on_a_suffix(self, output: str | None, layout: str, formats: Sequence[str]) -> None:
        """The name of a file does not choose its format, though people expect it to."""
        suffix = os.path.splitext(output or "")[1][1:].lower()
        if not self.wants_advice():
            return
        if suffix in ("gz", "bz2", "xz", "zip"):
            self.note(f"note: {output} will not be compressed; for that, use a pipe")
        elif suffix in formats and layout == formats[0] != suffix:
            self.note(f"note: {output} will be plain text, unless you add --format {suffix}")

    @contextmanager
    def watching(self, meter: Meter) -> Iterator[None]:
        self.meter = meter
        if not (self._bar and self.wants_advice()) or os.environ.get("TERM") == "dumb":
            yield
            return
        finished = Event()
        painter = Thread(target=_paint, args=(Pace(meter, time.monotonic()), finished), daemon=True)
        painter.start()
        try:
            yield
        finally:
            finished.set()
            painter.join()


def _paint(pace: Pace, finished: Event) -> None:
    if finished.wait(_DELAY_SECONDS):
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = (
        TextColumn("{task.description:<18}"),
        BarColumn(),
        TaskProgressColumn(),
        TextColumn("{task.fields[left]} left"),
    )
    console = Console(stderr=True)
    with Progress(
        *columns, console=console, transient=True, auto_refresh=False, redirect_stdout=False
    ) as bar:
        task, phase = bar.add_task("", total=1, left="", visible=False), "starting"
        while True:
            minutes, seconds = divmod(round(pace.seconds_left(time.monotonic())), 60)
            left = f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
            phase = pace.meter.current_phase() or phase
            bar.update(task, completed=pace.fraction, description=phase, left=left, visible=True)
            bar.refresh()
            if finished.wait(_REFRESH_SECONDS):
                return
