import io

import pytest
from oracles import catalan_digits

import catalancli


def test_verify(tmp_path):
    (path := tmp_path / "g.txt").write_text(catalan_digits(300))
    found = catalancli.verify(path)
    assert found and (found.places, found.first_mismatch, found.rounded) == (300, None, False)
    assert str(found) == "all 300 places of G are right"
    wrong = catalancli.verify(io.BytesIO(b"0.91597559"))
    assert not wrong and (wrong.first_mismatch, wrong.found, wrong.expected) == (5, "7", "6")


def test_a_text_stream():
    assert catalancli.verify(io.StringIO("G ≈ 0.91596559…")).places == 8
    with pytest.raises(catalancli.InputError, match="as utf-8; open it in binary"):
        catalancli.verify(io.TextIOWrapper(io.BytesIO(b"0.91596559\x85"), "utf-8"))
