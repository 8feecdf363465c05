"""`catalan verify --spot`"""

import gzip
import io
import subprocess
import tracemalloc

import pytest
from digit_files import rows
from oracles import PROGRAM, catalan_digits

import catalancli
from catalancli import InputError
from catalancli.verification import spot_check

PLACES = catalan_digits(1003, 16)[2:]
VALIDATION = (
    "Benchmark Validation File - DO NOT MODIFY\n\n"
    "Decimal Digits: 1,207\nHexadecimal Digits: 1,003\n\n"
    "Last Hexadecimal Digits:\n{}  :  1,000\n{}\n\n"
)
LAYOUTS = {
    "plain": lambda p: f"0.{p}\n".encode(),
    "bare": lambda p: p.upper().encode(),
    "wrapped": lambda p: "\\\r\n".join(rows(f".{p}", 68)).encode("utf-8-sig"),
    "UTF-16": lambda p: f"0.{p}\r\n".encode("utf-16"),
    "gzip": lambda p: gzip.compress(f"0.{p}".encode()),
    "tail": lambda p: f"{p[900:950]}  : 950\n{p[950:1000]}  : 1,000\n{p[1000:]}  : 1003".encode(),
    "validation": lambda p: VALIDATION.format(p[950:1000], p[1000:]).encode(),
}


def spot(data, **options):
    return catalancli.verify(io.BytesIO(data), spot=True, **options)


def changed(place):
    return PLACES[: place - 1] + f"{int(PLACES[place - 1], 16) + 1 & 15:x}" + PLACES[place:]


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_just_the_last_places_count(layout):
    found = spot(layout(PLACES))
    assert found and (found.first_place, found.places) == (988, 16)
    assert "only these were checked" in str(found) and spot(layout(changed(987)))
    for place in (988, 1000, 1003):
        assert spot(layout(changed(place))).first_mismatch == place


@pytest.mark.parametrize("places", [1, 16, 17, 1000, 1008])
@pytest.mark.parametrize("format", ["plain", "digits", "grouped", "ycd"])
def test_our_own_files(catalan, tmp_path, monkeypatch, format, places):
    monkeypatch.setattr(spot_check, "_BATCH", 101)
    path = tmp_path / "g.ycd"
    catalancli.compute(places, base=16, format=format, output=path)
    for source in [path, tmp_path][: 1 + (format == "ycd")]:
        code, out, _ = catalan("verify --spot", source)
        assert code == 0 and f"to {places:,} of G in base 16 are right" in out


def test_a_block_from_a_pipe_or_damaged(tmp_path):
    catalancli.compute(1003, base=16, format="ycd", output=tmp_path / "g")
    data = bytearray((tmp_path / "g").read_bytes())
    command = [*PROGRAM, "verify", "--spot", "-"]
    assert subprocess.run(command, input=data, capture_output=True).returncode == 0
    last = data.index(0) + 8 * 63
    data[last] ^= 0x10
    assert spot(data).first_mismatch == 993
    with pytest.raises(InputError, match="ends before"):
        spot(data[:last])


def test_the_file_is_not_held_in_memory(tmp_path, monkeypatch):
    (tmp_path / "g").write_bytes(b"0." + b"ea7cb89f" * 5_000_000)
    monkeypatch.setattr(spot_check.ExtractionJob, "run", lambda job: "0" * job.count)
    tracemalloc.start()
    found = catalancli.verify(tmp_path / "g", spot=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found.first_mismatch == 39_999_985 and peak < 10e6


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (catalan_digits(100), {}, "are decimal"),
        ("".join(f"{i} {int(x, 16)}\r\n" for i, x in enumerate(PLACES)), {}, "is a b-file"),
        ("7 15\n8 4\n9 0", {}, "is a b-file"),
        ("", {}, "empty"),
        (f"0.\n{PLACES[:50]} : 50\n{PLACES[50:99]} : 100", {}, "position 100 does not fit"),
        ("0.", {}, "no hexadecimal places"),
        (f"0.{PLACES[:50]}g{PLACES[51:]}", {}, "'g' at place 51"),
        (f"0.{PLACES}", {"chi": 8}, "only hexadecimal places of G"),
        ("Validation Version: 1\nDecimal Digits: 50\n", {}, "no last digits in hexadecimal"),
    ],
    ids=lambda item: item[:25] if isinstance(item, str) else "",
)
def test_refusals(text, options, cause):
    with pytest.raises(InputError, match=cause):
        spot(text.encode(), **options)


def test_a_wrong_sign_or_a_lost_place_fails():
    assert not spot(f"-0.{PLACES}".encode()) and not spot(f"0.{PLACES[1:]}".encode())
