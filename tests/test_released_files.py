"""Files that commits aab2f74 and 71d665d wrote or read.

Never write these fixtures anew: they stand for the files on users' disks.
"""

import shutil
from pathlib import Path

import mpmath
import pytest
from gmpy2 import mpq
from oracles import catalan_arb, character_acb, clausen_arb, log_tangent_arb, truncated

import catalancli

FIXTURES = Path(__file__).parent / "fixtures"
BITS = 4200


def l_value(modulus, number):
    return character_acb(modulus, number, BITS).real


YCD = {
    10: ({}, lambda: catalan_arb(BITS)),
    16: ({"logtan": "1/7"}, lambda: log_tangent_arb(mpq(1, 7), BITS)),
}
CFG = {
    "series": lambda: catalan_arb(BITS),
    "bradley": lambda: l_value(6, 5),
    "closed-form": lambda: l_value(20, 9),
    "pairs": lambda: l_value(3, 2),
    "trigamma": lambda: clausen_arb(mpq(2, 3), BITS),
    "log-tangent": lambda: log_tangent_arb(mpq(1, 12), BITS),
}
SUM = "CoefficientP : 1 CoefficientQ : 0 CoefficientD : 1 PolynomialP : [1] PolynomialQ : [0 1]"
BINARY = "PowerCoef : -1 PowerShift : 0 Alternating : "
FUNCTIONS = {
    f"SeriesHypergeometric : {{{SUM} PolynomialR : [2] Power : -1}}": 2 / (mpmath.e**2 - 1),
    f"SeriesHyperdescent : {{{SUM}}}": mpmath.e - 1,
    f'SeriesBinaryBBP : {{{SUM} {BINARY} "true"}}': -mpmath.log(1.5),
    "LinearCombination : [[2 3] [-1 4]]": 2,
    "Multiply : [2 3 4]": 24,
    "Divide : [1 3]": 1 / 3,
    "Shift : [3 -1]": 1.5,
    "Power : [2 3]": 8,
    "InvNthRoot : [3 2]": 2 ** (-1 / 3),
    "Integer : 3": 3,
    "Square : 3": 9,
    "Reciprocal : 3": 1 / 3,
    "Sqrt : 3": 3**0.5,
    "Invsqrt : 3": 3**-0.5,
    "Log : 3": mpmath.log(3),
    "Exp : 3": mpmath.exp(3),
    "AGM : [2 3]": mpmath.agm(2, 3),
    "AGM : 3": mpmath.agm(1, 3),
    "ArcCoth : {Coefficient : 2 x : 3}": 2 * mpmath.acoth(3),
    "Pi : {Power : -1}": 1 / mpmath.pi,
    "E : {}": mpmath.e,
    "Catalan : {}": mpmath.catalan,
    "Zeta3 : {}": mpmath.apery,
    "Log2 : {}": mpmath.ln2,
    "GoldenRatio : {}": mpmath.phi,
    "Lemniscate : {}": 2 * mpmath.pi / mpmath.agm(1, 2**0.5),
    'Scope : {Locals : [{a : 3}] Formula : {Square : "a"}}': 9,
}


@pytest.mark.parametrize("layout", ["plain", "digits", "grouped", "bfile", "json"])
def test_digit_files_open_whole_and_are_written_alike(catalan, layout):
    path = FIXTURES / "digits-1" / f"{layout}.txt"
    found = catalancli.verify(path, chi="7.2")
    assert (found.places, found.first_mismatch, found.notes[layout == "digits" :]) == (70, None, [])
    written = catalan(f"compute --digits 70 --chi 7.2 --format {layout}").out
    assert written.partition(', "method"')[0] == path.read_text().partition(', "method"')[0]


@pytest.mark.parametrize("base", YCD)
def test_ycd_files_open_whole_and_are_written_alike(tmp_path, base):
    path, (value, _) = FIXTURES / "ycd-1" / f"base-{base}.ycd", YCD[base]
    shutil.copy(path, tmp_path)
    for source in (path, tmp_path):
        found = catalancli.verify(source, **value)
        assert (found.places, found.first_mismatch, found.notes) == (1000, None, [])
    catalancli.compute(1000, base=base, format="ycd", output=tmp_path / "new", **value)
    assert (tmp_path / "new").read_bytes() == path.read_bytes()


@pytest.mark.parametrize(("base", "width", "form"), [(10, 19, "019d"), (16, 16, "016x")])
def test_ycd_files_hold_the_right_digits(base, width, form):
    header, _, body = (FIXTURES / "ycd-1" / f"base-{base}.ycd").read_bytes().partition(b"\0")
    words = (int.from_bytes(body[8 * i : 8 * i + 8], "little") for i in range(1000 // width + 1))
    whole, places = truncated(YCD[base][1](), 1000, base).split(".")
    assert f"FirstDigits:\t{whole}.{places[:50]}\r\n" in header.decode()
    assert "".join(format(word, form) for word in words)[:1000] == places


@pytest.mark.parametrize("name", CFG)
def test_formula_files_give_the_right_digits(catalan, name):
    found = catalan("compute --digits 300 --formula", FIXTURES / "cfg-1" / f"{name}.cfg")
    assert found == (0, truncated(CFG[name](), 300) + "\n", "")


@pytest.mark.parametrize("call", FUNCTIONS, ids=lambda call: call.split()[0])
def test_the_functions_of_formula_files(tmp_path, call):
    (path := tmp_path / "a.cfg").write_text(f"{{Formula : {{{call}}}}}")
    found = catalancli.compute(20, formula=path, round=True)
    assert float(found) == pytest.approx(float(FUNCTIONS[call]), rel=1e-14)
