import pytest
from digit_files import b_file
from oracles import catalan_digits

PLACES = catalan_digits(123)[2:]


def right(places, rounded):
    return {"places": places, "first_mismatch": None, "rounded": rounded}


@pytest.mark.parametrize("base", [2, 3, 7, 10, 16, 36])
def test_a_last_place_may_be_rounded_to_nearest_only(report, base):
    for places in range(8, 40):
        down, nearest = (catalan_digits(places, base, flag) for flag in (False, True))
        assert report(nearest, f"--base {base}") == right(places, nearest != down)
        if nearest == down and int(down[-1], base) < min(base, 10) - 1:
            raised = down[:-1] + str(int(down[-1]) + 1)
            assert report(raised, f"--base {base}")["first_mismatch"] == places


def test_rounding_may_carry_into_the_whole_part(report):
    assert report("1.0", "--kronecker -4 --base 2") == right(1, rounded=True)


def test_a_b_file_with_another_offset_is_noted(report):
    assert report(b_file(PLACES, first=1))["notes"] == [
        "the indices start at 1, where the OEIS would have 0"
    ]
