"""Cutting a plan anew around finished work, whichever plan that work came from."""

from bisect import bisect_right
from collections.abc import Iterable

from catalancli.scheduling.step import Span
from catalancli.series.plan import Chunk, cut_at


def recut(chunks: list[Chunk], finished: Iterable[Span]) -> list[Chunk]:
    """A plan that has finished spans among its chunks, and keeps its own cuts between them.

    It stops later if a span reaches past the end, which only shrinks the tail.
    """
    start, stop = chunks[-1].start, chunks[0].stop
    spans = _widest_cover([span for span in finished if start <= span[0] < stop], stop)
    ends = [end for span in spans for end in span]
    planned = [start, *(chunk.stop for chunk in chunks)]
    # An index lies within a span if an odd number of ends come before it.
    cuts = sorted({*ends, *(cut for cut in planned if bisect_right(ends, cut) % 2 == 0)})
    return cut_at(chunks, cuts)


def _widest_cover(spans: list[Span], limit: int) -> list[Span]:
    """Disjoint spans, in order, that hold the most terms below `limit` (interval scheduling)."""
    spans = sorted(spans, key=lambda span: span[1])
    stops = [stop for _, stop in spans]
    most = [0]  # most[n] terms can be covered with the first n spans
    for start, stop in spans:
        most.append(max(most[-1], most[bisect_right(stops, start)] + min(stop, limit) - start))
    chosen, count = [], len(spans)
    while count:
        if most[count] == most[count - 1]:
            count -= 1
        else:
            chosen.append(spans[count - 1])
            count = bisect_right(stops, chosen[-1][0])
    return chosen[::-1]
