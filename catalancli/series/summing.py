"""The steps that sum a series: its chunks, the merges above them, and one division."""

import math
from collections.abc import Callable
from functools import lru_cache, partial, reduce
from typing import Any

from catalancli import costs
from catalancli.arithmetic.ball import Ball
from catalancli.scheduling.scheduler import Scheduler
from catalancli.scheduling.step import Kind, Step, digest
from catalancli.series.folding import SHARES, Fold, Part
from catalancli.series.plan import Chunk, cut_at, is_short, plan, precision_at, wants_a_tree
from catalancli.series.series import Series
from catalancli.series.splitting import Block
from catalancli.series.workload import (
    DIVISION_PRODUCTS,
    chunk_workload,
    merge_workload,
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


def sum_names(series: Series, precision: int) -> tuple[str, str]:
    """The names in a checkpoint of the whole sum, and of its parts."""
    sequence = series.sequence
    bound = [*sequence.scale.as_integer_ratio(), *sequence.growth.as_integer_ratio()]
    weights = ",".join(f"{int(c):x}" for c in (series.start, *bound, *sequence.initial))
    words = f"{fingerprint(series)} with {digest(weights.encode())[:32]}, {precision} bits"
    return f"the sum of {words}", f"terms of {words}"


def sum_in_place(series: Series, precision: int) -> Ball:
    chunks = plan(series, precision)
    fold = Fold(series, chunks[0].stop, len(chunks), precision)
    return fold.total(fold.over(chunks))


def summing(
    series: Series, precision: int, phase: str, scheduler: Scheduler, whole: bool
) -> Step[Ball]:
    """The last of the steps. A series that is short, or kept `whole`, has no others."""
    series = series.simplified()
    total, blocks, parts = "", "", ""
    if scheduler.store:
        total, parts = sum_names(series, precision)
        blocks = fingerprint(series)
    stored_parts = scheduler.stored_spans(parts)
    stored = stored_parts | scheduler.stored_spans(blocks)
    if scheduler.stored_spans(total) or (not stored and (whole or is_short(series, precision))):
        return Step(
            partial(sum_in_place, series, precision),
            name=total,
            kind=Kind.TASK if whole else Kind.OTHER,
            phase=phase,
            work=series_workload(series, precision),
        )

    workers = scheduler.workers if scheduler.cluster else 0
    is_tree, shares_merges = wants_a_tree(workers), workers >= _LEAST_TO_SHARE_MERGES
    chunks = planned = plan(series, precision, workers)
    if stored:
        from catalancli.series.recut import recut

        chunks = recut(planned, stored)
    fold = Fold(series, chunks[0].stop, len(chunks), precision)

    def leaf(chunk: Chunk) -> Step[Any]:
        span, work = (chunk.start, chunk.stop), chunk_workload(chunk)
        if span in stored_parts:
            again = partial(_part_in_place, fold, planned, *span)
            return Step(again, name=parts, span=span, phase=phase, work=work)
        call = partial(_block, chunk)
        return Step(call, name=blocks, span=span, kind=Kind.CHUNK, phase=phase, work=work)

    def merged(later: Step[Any], earlier: Step[Any]) -> Step[Part]:
        ends = earlier.start, earlier.stop, later.stop
        inputs: tuple[Step[Any], ...] = (later, earlier)
        merge: Callable[..., Part] = partial(_later_first, fold, *ends)
        exact_bits = Chunk(series, *ends[::2]).bits()
        bits = min(exact_bits, max(0, precision_at(series, earlier.start, precision)))
        work = merge_workload(merging, bits, series.sequence.order)
        # A chain begins at the last terms. In a tree the first ones have the longest merges.
        if is_tree:
            merge, inputs = partial(fold.merged, *ends), (earlier, later)
        if shares_merges and exact_bits > 1.5 * precision:
            merge = partial(fold.joined, *ends[::2])
            inputs = tuple(
                Step(partial(fold.share, x, *ends), *inputs, phase=phase) for x in SHARES
            )
        return Step(merge, *inputs, name=parts, span=ends[::2], phase=phase, work=work)

    steps = list(map(leaf, chunks))
    blocks_seconds = sum(step.work.seconds for step in steps)
    merging = blocks_seconds / (1 - costs.MERGING_SHARE) * costs.MERGING_SHARE / len(chunks)
    longest_chain = 2 if is_tree else _longest_chain(len(steps), precision, scheduler.threads)
    # A part of a tree needs as many further bits as y to the power of its terms has.
    while len(steps) > longest_chain:
        pairs = list(zip(steps[::2], steps[1::2], strict=False))
        if any(
            fold.growth_bits(later.stop - earlier.start) > precision for later, earlier in pairs
        ):
            break
        steps = [merged(*pair) for pair in pairs] + steps[2 * len(pairs) :]
    division = products_workload(DIVISION_PRODUCTS, precision)
    return Step(fold.total, reduce(merged, steps), name=total, phase=phase, work=division)


def _longest_chain(chunks: int, precision: int, threads: int) -> int:
    """The most merges that may follow one another, and still keep pace with the chunks.

    A chain is less work than a tree, but its products find only some idle cores beside the chunks.
    """
    cores_of_a_merge = max(1, math.sqrt(precision / costs.BITS_FOR_A_THREAD) / 2)
    return max(2, int(chunks * cores_of_a_merge / (costs.MERGING_SHARE * threads)))


def _block(chunk: Chunk) -> Block:
    return chunk.evaluate()


def _later_first(
    fold: Fold, start: int, middle: int, stop: int, later: Part, earlier: Part
) -> Part:
    return fold.merged(start, middle, stop, earlier, later)


def _part_in_place(fold: Fold, planned: list[Chunk], start: int, stop: int) -> Part:
    within = sorted(chunk.start for chunk in planned if start < chunk.start < stop)
    return fold.over(cut_at(planned, [start, *within, stop]))
