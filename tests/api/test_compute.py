from decimal import Decimal

import gmpy2
import mpmath
import pytest
from oracles import catalan_digits

import catalancli


def test_a_result_converts_without_losing_digits():
    result = catalancli.compute("5k")
    assert str(result) == catalan_digits(5000)
    assert float(result) == float(mpmath.catalan)
    converted = (
        [result.to_mpfr(), gmpy2.mpfr(result)],
        [result.to_mpmath(), mpmath.mpmathify(result)],
    )
    assert (gmpy2.get_context().precision, mpmath.mp.prec) == (53, 53)
    for number in converted[0]:
        assert format(number, ".5000Zf") == str(result)
    with mpmath.workdps(5050):
        for number in converted[1]:
            assert isinstance(number, mpmath.mpf)
            assert abs(number - mpmath.catalan) < mpmath.mpf(10) ** -5000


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
