from decimal import Decimal

import gmpy2
import pytest

import catalancli


@pytest.mark.parametrize(
    "arguments",
    [
        {"digits": 0},
        {"digits": 1.5},
        {"base": 37},
        {"threads": 0},
        {"n": 0},
        {"n": 1.5},
        {"chi": 5.2},
        {"logtan": 0.1},
        {"method": "euler"},
        {"chi": 8, "n": 2},
        {"chi": 8, "kronecker": -7},
    ],
    ids=str,
)
def test_the_api_refuses_nonsense(arguments):
    with pytest.raises(catalancli.InputError):
        catalancli.compute(**arguments)


def test_the_api_takes_any_exact_number():
    result = catalancli.compute(gmpy2.mpz(5), logtan=Decimal("0.25"), threads=gmpy2.mpz(1))
    assert repr(result).startswith("<Result -0.91596 (5 places by ")
    assert catalancli.compute(5, kronecker=gmpy2.mpz(-4), n="2").value == "0.91596"
