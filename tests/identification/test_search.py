"""`catalan identify` names what has a name, and nothing else."""

import json
import random

import pytest
from named_numbers import digits_of, random_number

import catalancli

RAMANUJAN = "8*G/3 - pi*log(2+sqrt(3))/3"


@pytest.mark.parametrize(
    ("name", "digits"),
    [
        ("4*G", 10),
        ("G/pi", 10),
        ("pi", 8),
        ("dL(-3)", 12),
        ("3*bianchi(-7)", 15),
        ("dL(-755)/410", 20),
        ("-zetaK(-23)", 15),
        ("zetaK(997)", 20),
        ("4*pi^2/(25*sqrt(5))", 20),
        ("L(-8)/(sqrt(3)*pi^4)", 20),
        ("exp(4*G/pi)", 14),
        ("-exp(-dL(-3))", 14),
        ("(1+sqrt(5))/2", 14),
        ("-(1+sqrt(2))^3", 14),
        ("(2+sqrt(3))^(-2)", 14),
        ("log(2*G)", 14),
        ("pi*log(2)/8", 14),
        ("1000000007*G", 40),
        ("8*G + pi^2", 18),
        (RAMANUJAN, 25),
        ("2*L(-8) - sqrt(2)*pi*log(1+sqrt(2))/4", 30),
        ("3*L(-163) + pi*log(2)", 40),
        ("pi^2 - 7*pi*log(3)/5", 30),
        (RAMANUJAN, 1500),
    ],
)
def test_the_simplest_name(name, digits):
    found = catalancli.identify(digits_of(name, digits))
    assert (found.expression, found.places) == (name, min(digits, 1000))
    assert 3 <= found.spare_places < found.places


def test_random_numbers_get_no_name():
    rng = random.Random(1999)
    assert not any(catalancli.identify(random_number(rng), threads=1) for _ in range(15))


def test_a_late_wrong_digit_is_no_match(catalan):
    digits = digits_of("4*G", 400)
    code, out, err = catalan("identify --max-discriminant 4", digits[:300] + digits[301:])
    assert (code, out) == (1, "") and "4*G has only the first 29" in err


def test_further_terms_and_discriminants(catalan):
    terms = "--with zeta(3) --with 1 --with G+e"
    assert catalan(f"identify -e 7*zeta(3)/pi^2 {terms}").out == "7*zeta(3)/pi^2\n"
    assert catalan(f"identify -e G/3-zeta(3)+2 {terms}").out == "G/3 - zeta(3) + 2\n"
    number = digits_of("dL(-1003)/7", 20)
    assert catalan(f"identify {number}").code == 1
    assert catalan(f"identify {number} --max-discriminant 1100").out == "dL(-1003)/7\n"


def test_a_value_supplies_the_digits(catalan):
    assert catalan("identify --clausen 1/3").out == "pi*dL(-3)\n"
    assert catalan("identify -e 2*G/1e15").out == "G/500000000000000\n"


def test_json(catalan):
    found = json.loads(catalan("identify 3.66386237671 --format json").out)
    assert found == {"expression": "4*G", "places": 12, "spare_places": 6}
    code, out, _ = catalan("identify 3.66 --format json")
    assert (code, json.loads(out)["expression"]) == (1, None)


@pytest.mark.parametrize(
    ("words", "code", "cause"),
    [
        ("", 2, "give either the digits as NUMBER"),
        ("1.5 -e pi", 2, "give either"),
        ("pi", 2, "'pi' is not one real number"),
        ("1.2.3", 2, "is not one real number"),
        ("0.000", 2, "no digit but 0"),
        ("-e sqrt(2)^2-2", 2, "is 0 to 1,300 places"),
        ("--chi 5.2", 2, "is complex"),
        ("1.5 --with 4*", 2, "--with '4*': column 3"),
        ("1.5 --max-discriminant 1e7", 2, "at most 1,000,000"),
        ("0.9159", 1, "takes about 10"),
        ("1.2345678901234567e999999999", 1, "no name"),
        ("0.12345678987654322", 1, "single terms and sums, with discriminants up to 1,000"),
    ],
)
def test_no_answer(catalan, words, code, cause):
    outcome = catalan(f"identify {words}")
    assert outcome[:2] == (code, "") and cause in outcome.err
