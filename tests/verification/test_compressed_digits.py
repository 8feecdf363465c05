import io
import struct
from functools import cache

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes import capped

import catalancli
from catalancli.errors import InputError
from catalancli.verification.compressed_digits import read_block

PRIME = 2**61 - 1


@cache
def places(count, base=10):
    with mpmath.workdps(2 * count):
        return format(int(mpmath.catalan * base**count), "d" if base == 10 else "x")


def block(digits, size, number=0, base=10, total=0):
    width = 19 if base == 10 else 16
    header = (
        f"#Compressed Digit File\r\n\r\nFileVersion:\t1.1.0\r\n\r\nBase:\t{base}\r\n\r\n"
        f"FirstDigits:\t0.{places(50, base)}\r\n\r\nTotalDigits:\t{total}\r\n\r\n"
        f"Blocksize:\t{size}\r\nBlockID:\t{number}\r\n\r\nEndHeader\r\n\r\n\0"
    )
    own = digits[number * size : (number + 1) * size]
    words = [int(own[i : i + width].ljust(width, "7"), base) for i in range(0, len(own), width)]
    return header.encode() + struct.pack(f"<{len(words)}Q", *words)


def changed(digits, place):
    return digits[: place - 1] + "01"[digits[place - 1] == "0"] + digits[place:]


def verify(data):
    return catalancli.verify(io.BytesIO(data))


@pytest.mark.parametrize("base", [10, 16])
def test_a_block(base):
    digits = places(1000, base)
    assert verify(block(digits, 1000, base=base)).places == 1000
    assert verify(block(digits, 1000, base=base))
    for place in (1, 19, 20, 1000):
        assert verify(block(changed(digits, place), 1000, base=base)).first_mismatch == place
    later = verify(block(changed(digits, 650), 300, 2, base))
    assert (later.first_place, later.first_mismatch, later.line) == (601, 650, None)


def test_the_header_is_checked_too():
    data = block(places(100), 100)
    assert verify(data.replace(b"0.9159", b"0.9158")).first_mismatch == 4
    assert verify(data.replace(b"0.9159", b"-0.9159")).line == 7


def test_a_folder(tmp_path):
    for number in range(12):
        (tmp_path / f"G - {number}.ycd").write_bytes(block(places(1150), 100, number, total=1150))
    found = catalancli.verify(tmp_path)
    assert (found.places, found.first_mismatch) == (1150, None)
    (tmp_path / "G - 3.ycd").unlink()
    with pytest.raises(InputError, match="places 301 to 400"):
        catalancli.verify(tmp_path)


@pytest.mark.parametrize("base", [10, 16])
def test_writing(base, catalan, tmp_path):
    assert catalan(f"compute -d 1000 --base {base} --format ycd -o", tmp_path / "g.ycd")[0] == 0
    data = (tmp_path / "g.ycd").read_bytes()
    words = block(places(1000, base), 1000, base=base)[:-8]
    assert data.startswith(words)
    assert verify(data)


def test_the_hash(catalan):
    assert catalan("compute -d 1000 --format hash")[1] == f"{int(places(1000)) % PRIME}\n"
    # As in y-cruncher's validation file for a million places.
    assert catalan("compute -d 1e6 --format hash")[1] == "609146920609449948\n"


@given(st.integers(0, 260), st.integers(0, 4), st.binary(max_size=9) | st.just(b"9" * 18))
@capped()
def test_no_bytes_crash_the_reader(at, length, piece):
    data = block(places(100), 100)
    try:
        header, digits = read_block(io.BytesIO(data[:at] + piece + data[at + length :]))
    except InputError:
        return
    assert len(digits) == header.places < 200
