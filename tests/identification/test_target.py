import io

import pytest

import catalancli


@pytest.mark.parametrize(
    "words",
    [
        "-0.91596559417721",
        "-0.91596559417722",
        "-0.91596559417729",
        "−.91596 55941 77219…",
        "-9.1596559417721e-1",
        "-915.96559417721 E-3",
        "-q -- -9.1596559417721*^-1",
    ],
)
def test_as_people_paste_it(catalan, words):
    assert catalan(f"identify {words}") == (0, "-G\n", "")


def test_megabytes_of_digits():
    digits = str(catalancli.compute(2000, expr="4*G")) + "7" * 5_000_000
    assert catalancli.identify(io.BytesIO(digits.encode("utf-16"))).expression == "4*G"


def test_the_colours_of_pari():
    coloured = b"\x1b[0m\x1b[1;36m0.91596559417721901505\n\x1b[0m\x1b[?2004l\r"
    assert catalancli.identify(io.BytesIO(coloured)).expression == "G"
