import pytest
from digit_files import EULER, PI
from oracles import catalan_digits

G = catalan_digits(3000)[2:]
PLACES = G[:123]


@pytest.mark.parametrize(
    "text", [PI, EULER, f"1.{PLACES}", f"-0.{PLACES}", f"9.{G[1:99]}", f"0.0{PLACES}", PI[2:]]
)
@pytest.mark.parametrize("frame", ["{}", "Catalan's constant, version 0.9\n\n{}\n\nThe end\n"])
def test_another_number_fails_at_once(report, text, frame):
    assert report(frame.format(text))["first_mismatch"] == 1


def test_a_right_title_does_not_cover_for_the_body(verify, report):
    title = f"G = 0.{G[:20]}...\n\n"
    assert report(f"{title}0.{'1' * 40}{G[40:]}")["first_mismatch"] == 1
    code, _, err = verify(f"{title}0.{G[1000:]}")
    assert code == 2
    assert "ambiguous" in err


def test_a_longer_constant_in_a_collection_is_named(report):
    fields = report(f"pi {PI}\nG 0.{G[:30]}\n")
    assert fields == {"places": 30, "first_mismatch": None, "rounded": False} | {
        "notes": ["the longer number on line 1 is another one"]
    }
    assert report(f"pi {PI[:9]}\nG 0.91597\ngamma {EULER[:7]}\n")["rounded"]


def test_a_short_heading_does_not_excuse_a_wrong_sign(verify):
    assert verify(f"G = 0.{G[:10]}...\n\nIn full: -0.{G[:200]}\n").code == 1
