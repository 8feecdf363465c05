import bz2
import gzip
import io
import lzma

import pytest
from digit_files import in_groups
from oracles import catalan_digits

from catalancli import CannotRunError, InputError
from catalancli.verification.reading.source import read_unpacked

G = catalan_digits(3000)[2:]
PLACES = G[:123]
RIGHT = {"places": 123, "first_mismatch": None, "rounded": False}


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1", "cp1252"],
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_encodings(report, encoding, newline, pack):
    def encoded(places):
        text = "Eugène\n0," + in_groups(places, "\u00a0") + "\n"
        return pack(text.replace("\n", newline).encode(encoding))

    assert report(encoded(PLACES)) == RIGHT
    fields = report(encoded(PLACES[:110] + str((int(PLACES[110]) + 5) % 10) + PLACES[111:]))
    assert (fields["first_mismatch"], fields["line"]) == (111, 4)


def test_a_carriage_return_after_a_colour_code_ends_the_line(report):
    assert report(f"\x1b[35m0.{PLACES}\x1b[0m\rGoodbye!\r") == RIGHT


def test_sizes_are_bounded():
    with pytest.raises(InputError, match="unpacks to over"):
        read_unpacked(io.BytesIO(gzip.compress(b"9" * 2**20) * 30), 1e12)
    with pytest.raises(CannotRunError, match="memory"):
        read_unpacked(io.BytesIO(G.encode()), 1000)


@pytest.mark.parametrize("packer", [bz2, lzma])
def test_packed_text(verify, report, packer):
    data = packer.compress(f"0.{G[:699]}{(int(G[699]) + 5) % 10}{G[700:1000]}".encode())
    assert report(data)["first_mismatch"] == 700
    bomb = packer.compress(bytes(20_000_000))
    for content, cause in ((data[:-20], "damaged or cut short"), (bomb, "unpacks to over")):
        code, _, err = verify(content)
        assert code == 2 and cause in err
