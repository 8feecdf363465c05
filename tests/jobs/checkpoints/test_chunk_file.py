"""The stored format, and cutting a plan around what is stored."""

import io
import json
import zlib
from itertools import combinations, pairwise
from math import gcd
from tempfile import TemporaryFile

import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

from catalancli.characters.character import ConreyCharacter, KroneckerSymbol
from catalancli.characters.discriminants import is_fundamental
from catalancli.jobs.checkpoints import chunk_file
from catalancli.jobs.checkpoints.chunk_file import DamagedError
from catalancli.scheduling.step import Kind, Step
from catalancli.series.plan import Chunk
from catalancli.series.polynomials import Product
from catalancli.series.recurrence import geometric
from catalancli.series.recut import recut
from catalancli.series.splitting import Block
from catalancli.series.summing import fingerprint
from catalancli.values.catalan.constant import PILEHROOD
from catalancli.values.clausen.sine_sums import ByPairs, SineSum
from catalancli.values.dirichlet.primitive import PairsOfResidues

SERIES = PILEHROOD.series

integers = st.builds(lambda head, shift: mpz(head) << shift, st.integers(), st.integers(0, 9000))
blocks = st.builds(Block, st.lists(integers, min_size=1, max_size=3).map(tuple), integers, integers)
spans = st.builds(lambda start, size: (start, start + size), st.integers(0, 45), st.integers(1, 15))


def written(block):
    chunk_file.write(
        "χ", Step(None, name=fingerprint(SERIES), kind=Kind.CHUNK), block, stream := io.BytesIO()
    )
    return stream.getvalue()


def read(data):
    with TemporaryFile() as file:
        file.write(data)
        file.seek(0)
        job, entries, _ = chunk_file.read_index(file)
        return job, [chunk_file.read(file, entry) for entry in entries]


@given(blocks)
def test_blocks_come_back_as_they_were(block):
    assert read(written(block)) == ("χ", [block])


def test_integers_are_little_endian_words():
    data = written(Block((mpz(-0x0102),), mpz(1) << 6400, mpz(0)))
    assert data.endswith(b"\2\1" + bytes(6) + bytes(800) + b"\1" + bytes(7))
    assert b'"sizes": [-8, 808, 0]' in data


def test_every_flipped_bit_and_every_cut_is_damage():
    data = written(Block((mpz(-5), mpz(7)), mpz(3) ** 50, mpz(2)))
    spoiled = [data[:size] for size in range(len(data))] + [data + b"\0"]
    for position, byte in enumerate(data):
        for bit in range(8):
            spoiled.append(data[:position] + bytes([byte ^ 1 << bit]) + data[position + 1 :])
    for copy in spoiled:
        with pytest.raises(DamagedError):
            read(copy)


def test_a_fingerprint_follows_the_terms_and_not_their_spelling():
    respelled = SERIES._replace(r=Product(16, ((2, -1), (1, 0), (2, 0), (1, 0))))
    assert fingerprint(respelled) == fingerprint(SERIES)
    different = [
        SERIES,
        SERIES._replace(p=(15, -184, 581)),
        SERIES._replace(q=SERIES.q._replace(constant=10)),
        SERIES._replace(r=SERIES.r._replace(constant=-32)),
        SERIES._replace(sequence=geometric(1, 2)),
    ]
    assert len(set(map(fingerprint, different))) == len(different)


@given(st.sets(st.integers(2, 39)), st.sets(spans, max_size=7))
def test_a_recut_plan_has_every_term_once_and_reuses_the_most(cuts, finished):
    def terms(spans):
        return [k for start, stop in sorted(spans) for k in range(start, stop)]

    def useful(spans):
        return sum(k < 40 for k in terms(spans))

    planned = list(pairwise([1, *sorted(cuts), 40]))
    chunks = recut([Chunk(SERIES, *span) for span in reversed(planned)], finished)
    new = [(chunk.start, chunk.stop) for chunk in chunks]
    assert new == sorted(new, reverse=True)
    assert terms(new) == list(range(1, max(40, new[0][1])))
    for start, stop in set(new) - finished:
        assert any(first <= start < stop <= last for first, last in planned)
    usable = [span for span in finished if span[0] >= 1]
    choices = (c for size in range(len(usable) + 1) for c in combinations(usable, size))
    most = max(useful(c) for c in choices if len(set(terms(c))) == len(terms(c)))
    assert useful(finished.intersection(new)) == most


def test_the_items_of_a_sum_keep_their_order():
    """Checkpoints name them by position. A change of this order needs new names for the steps."""
    characters = [KroneckerSymbol(d) for d in range(-500, 0) if is_fundamental(d)]
    characters += [
        ConreyCharacter(q, n) for q in range(3, 60) for n in range(2, q) if gcd(n, q) == 1
    ]
    items = [list(chi.values()) for chi in characters]
    items += [PairsOfResidues(chi).weighted() for chi in characters if chi.odd]
    sums = (SineSum(1, mpq(a, q), step) for q in range(5, 80) for a in (1, 2) for step in (1, 2))
    items += [ByPairs(total).arguments() for total in sums]
    text = json.dumps(items, default=int)
    assert zlib.crc32(text.encode()) == 4216167246
