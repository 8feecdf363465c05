"""The stored format."""

import io
from tempfile import TemporaryFile

import pytest
from gmpy2 import mpz
from hypothesis import given
from hypothesis import strategies as st

from catalancli.jobs.checkpoints import chunk_file
from catalancli.jobs.checkpoints.chunk_file import DamagedError
from catalancli.scheduling.step import Kind, Step
from catalancli.series.splitting import Block
from catalancli.series.summing import fingerprint
from catalancli.values.catalan.constant import PILEHROOD

SERIES = PILEHROOD.series

integers = st.builds(lambda head, shift: mpz(head) << shift, st.integers(), st.integers(0, 9000))
blocks = st.builds(Block, st.lists(integers, min_size=1, max_size=3).map(tuple), integers, integers)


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
