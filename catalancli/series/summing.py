"""The steps that sum a series: its chunks, the merges above them, and one division."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

from catalancli.arithmetic.ball import Ball
from catalancli.series.folding import SHARES, Fold, Part
from catalancli.series.graph.runner import Runner
from catalancli.series.graph.step import Kind, Step, digest
from catalancli.series.plan import Chunk, cut_at, is_short, plan, wants_a_tree
from catalancli.series.series import Series
from catalancli.series.splitting import Block
from catalancli.series.workload import (
    DIVISION_PRODUCTS,
    MERGING_SHARE,
    chunk_seconds,
    products_workload,
    series_workload,
)

# So many workers wait for the longest merges, unless they share their products.
_LEAST_TO_SHARE_MERGES = 8


@lru_cache(maxsize=16)
def fingerprint(series: Series) -> str:
    """Names all that a block depends on, however the polynomials happen to be factored."""
    q, r = series.q.expanded(), series.r.expanded()
    polynomials = (series.p, q, r, series.sequence.characteristic)
    text = ";".join(",".join(f"{int(c):x}" for c in polynomial) for polynomial in polynomials)
    return digest(text.encode())


def _name(what: str, series: Series, precision: int) -> str:
    sequence = series.sequence
    bound = [*sequence.scale.as_integer_ratio(), *sequence.growth.as_integer_ratio()]
    weights = ",".join(f"{int(c):x}" for c in (series.start, *bound, *sequence.initial))
    return f"{what} of {fingerprint(series)} with {digest(weights.encode())[:32]}, {precision} bits"


def sum_in_place(series: Series, precision: int) -> Ball:
    chunks = plan(series, precision)
    fold = Fold(series, chunks[0].stop, len(chunks), precision)
    return fold.total(fold.over(chunks))


def summing(
    series: Series, precision: int, phase: str, runner: Runner, as_task: bool
) -> Step[Ball]:
    """The last of the steps. A series that is short, or to be summed `as_task`, has no others."""
    series = series.simplified()
    total, blocks, parts = "", "", ""
    if runner.store:
        total, parts = (_name(what, series, precision) for what in ("the sum", "terms"))
        blocks = fingerprint(series)
    stored_parts = runner.stored_spans(parts)
    stored = stored_parts | runner.stored_spans(blocks)
    if runner.stored_spans(total) or (not stored and (as_task or is_short(series, precision))):
        return Step(
            partial(sum_in_place, series, precision),
            name=total,
            kind=Kind.TASK if as_task else Kind.OTHER,
            phase=phase,
            seconds=series_workload(series, precision).seconds,
        )

    workers = runner.workers if runner.cluster else 0
    is_tree, shares_merges = wants_a_tree(workers), workers >= _LEAST_TO_SHARE_MERGES
    chunks = planned = plan(series, precision, workers)
    if stored:
        from catalancli.series.recut import recut

        chunks = recut(planned, stored)
    fold = Fold(series, chunks[0].stop, len(chunks), precision)

    def leaf(chunk: Chunk) -> Step[Any]:
        span, seconds = (chunk.start, chunk.stop), chunk_seconds(chunk) * (1 - MERGING_SHARE)
        if span in stored_parts:
            again = partial(_part_in_place, fold, planned, *span)
            return Step(again, name=parts, span=span, phase=phase, seconds=seconds)
        return Step(
            partial(_block, chunk),
            name=blocks,
            span=span,
            kind=Kind.CHUNK,
            phase=phase,
            seconds=seconds,
        )

    def merged(later: Step[Any], earlier: Step[Any]) -> Step[Part]:
        ends = earlier.start, earlier.stop, later.stop
        inputs: tuple[Step[Any], ...] = (later, earlier)
        merge: Callable[..., Part] = partial(_later_first, fold, *ends)
        # A chain begins at the last terms. In a tree the first ones have the longest merges.
        if is_tree:
            merge, inputs = partial(fold.merged, *ends), (earlier, later)
        if shares_merges and Chunk(series, *ends[::2]).bits() > 1.5 * precision:
            merge = partial(fold.joined, *ends[::2])
            inputs = tuple(
                Step(partial(fold.share, x, *ends), *inputs, phase=phase) for x in SHARES
            )
        return Step(merge, *inputs, name=parts, span=ends[::2], phase=phase, seconds=merging)

    merging = MERGING_SHARE * sum(map(chunk_seconds, chunks)) / len(chunks)
    steps = list(map(leaf, chunks))
    # A part of a tree needs as many further bits as y to the power of its terms has.
    while is_tree and len(steps) > 2:
        pairs = list(zip(steps[::2], steps[1::2], strict=False))
        if any(
            fold.growth_bits(later.stop - earlier.start) > precision for later, earlier in pairs
        ):
            break
        steps = [merged(*pair) for pair in pairs] + steps[2 * len(pairs) :]
    whole = steps[0]
    for earlier in steps[1:]:
        whole = merged(whole, earlier)
    division = products_workload(DIVISION_PRODUCTS, precision).seconds
    return Step(fold.total, whole, name=total, phase=phase, seconds=division)


def _block(chunk: Chunk) -> Block:
    return chunk.evaluate()


def _later_first(
    fold: Fold, start: int, middle: int, stop: int, later: Part, earlier: Part
) -> Part:
    return fold.merged(start, middle, stop, earlier, later)


def _part_in_place(fold: Fold, planned: list[Chunk], start: int, stop: int) -> Part:
    within = sorted(chunk.start for chunk in planned if start < chunk.start < stop)
    return fold.over(cut_at(planned, [start, *within, stop]))
