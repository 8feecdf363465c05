import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalancli.errors import InputError
from catalancli.spelling import parse_count, parse_rational

MILLION = "1000000 1,000,000 1_000_000 1e6 1E6 10^6 1M 1m 1000k 0.001b 0.1e7"


@pytest.mark.parametrize("text", MILLION.split())
def test_counts(text):
    assert parse_count(text) == 10**6


@pytest.mark.parametrize(
    "text",
    [
        *[
            "1.5",
            "-3",
            "10x",
            "1,5",
            "inf",
            "nan",
            "1e",
            "1e-2",
            "0x10",
            "1,0000",
            "1_0",
            "1.2345k",
            "1,000_000",
            "١٢",
            "9^9999",
            "1.0",
        ],
        "",
        "1 0",
    ],
)
def test_not_counts(text):
    with pytest.raises(InputError):
        parse_count(text)


@given(st.fractions(), st.decimals(-(10**9), 10**9, places=12))
def test_rationals_are_exact(fraction, decimal):
    assert parse_rational(str(fraction)) == fraction
    assert parse_rational(str(decimal)).as_integer_ratio() == decimal.as_integer_ratio()
