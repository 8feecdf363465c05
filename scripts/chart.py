"""The benchmark's chart."""

from pathlib import Path

from rows import Row
from timing import Timings


def draw_chart(rows: list[Row], timings: Timings, path: Path) -> None:
    """Our time and each peer's, for the rows that have another program as their peer."""
    from matplotlib.figure import Figure

    rows = [row for row in reversed(rows) if row.against_a_peer]
    figure = Figure(figsize=(8, 1.2 + 0.34 * len(rows)), layout="constrained")
    axes = figure.subplots()
    labels = [f"{row.job}  vs {row.peer.name}" for row in rows]
    mine = [timings.compare(row)[0].seconds for row in rows]
    theirs = [timings.compare(row)[1].seconds for row in rows]
    axes.hlines(labels, mine, theirs, color="0.8", zorder=1)
    axes.scatter(mine, labels, color="tab:blue", label="catalan")
    axes.scatter(theirs, labels, color="tab:orange", marker="s", label="the peer")
    for position, (a, b) in enumerate(zip(mine, theirs, strict=True)):
        axes.annotate(f"{b / a:.3g}×", ((a * b) ** 0.5, position + 0.15), ha="center", size=8)
    axes.set(xscale="log", xlabel="seconds for the whole process, on two cores")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper right", ncols=2, frameon=False)
    figure.savefig(path, metadata={"Date": None})
