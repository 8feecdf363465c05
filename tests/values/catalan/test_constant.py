"""The printed digits of G, against FLINT and against published checksums."""

import hashlib

import pytest
from oracles import catalan_digits
from processes import slow_without_the_kernel

import catalancli

# Of the plain output, from FLINT 3.7.
SHA256 = {
    10**4: "76b8b0baa19964cc8b538fc9ad4b127f914c655d20b112eb0c7a510b0f01875a",
    10**5: "dfd476fb2c5f938f8e918ccfd2ed0ef8d10bbe21a420e1683a2667375ab7af50",
    10**6: "679735748cd77367af18eb05304b189e90cc5888b63cc2f49d2068fddfc3e9ff",
    10**7: "75c891a8b3677b0edc3e7a54459457a3ea18d8479edd72f6a6e4aa25f33c7689",
}


def checksum(outcome):
    assert (outcome.code, outcome.err) == (0, "")
    return hashlib.sha256(outcome.out.encode()).hexdigest()


@pytest.mark.parametrize("places", [10**4, 10**5, 10**6])
def test_checksums(catalan, backend, places):
    assert checksum(catalan(f"compute --digits {places}")) == SHA256[places]


@slow_without_the_kernel
def test_ten_million_places(catalan):
    assert checksum(catalan("compute --digits 1e7")) == SHA256[10**7]


@pytest.mark.parametrize("method", ["--method zuniga", "--n 1", "--n 2"])
@slow_without_the_kernel
def test_a_million_places_by_other_methods(catalan, method):
    assert checksum(catalan(f"compute --digits 1e6 {method}")) == SHA256[10**6]


def test_sizes_around_powers_of_two(backend):
    reference = catalan_digits(2**17 + 1)
    for places in sorted({2**k + step for k in range(1, 18) for step in (-1, 0, 1)}):
        assert catalancli.compute(places).value == reference[: places + 2]


@pytest.mark.parametrize("threads", [1, 2, 3, 64])
def test_threads_change_nothing(catalan, backend, threads):
    for method in ("auto", "ramanujan"):
        outcome = catalan(f"compute --digits 1e5 --threads {threads} --method {method}")
        assert checksum(outcome) == SHA256[10**5]


@pytest.mark.parametrize("base", [2, 3, 16, 24, 36])
@pytest.mark.parametrize("nearest", [False, True])
def test_bases(base, nearest):
    for places in (1, 7, 9001):
        result = catalancli.compute(places, base=base, round=nearest)
        assert result.value == catalan_digits(places, base, nearest)
