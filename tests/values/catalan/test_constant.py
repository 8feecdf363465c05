"""The printed digits of G, against FLINT and against published checksums."""

import hashlib

import pytest
from oracles import catalan_digits

import catalancli
from catalancli.jobs import proving
from catalancli.series.engine import Engine
from catalancli.values.catalan.constant import PILEHROOD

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


def needs_kernel():
    if catalancli.compute(1).backend == "gmpy2":
        pytest.skip("too slow for the suite without the kernel")


@pytest.mark.parametrize("places", [10**4, 10**5, 10**6])
def test_checksums(catalan, backend, places):
    assert checksum(catalan(f"compute --digits {places}")) == SHA256[places]


def test_ten_million_places(catalan):
    needs_kernel()
    assert checksum(catalan("compute --digits 1e7")) == SHA256[10**7]


@pytest.mark.parametrize("method", ["--method zuniga", "--n 1", "--n 2"])
def test_a_million_places_by_other_methods(catalan, method):
    needs_kernel()
    assert checksum(catalan(f"compute --digits 1e6 {method}")) == SHA256[10**6]


@pytest.mark.parametrize(("chi", "ending"), [(6, "5293785494"), (8, "3207154079")])
def test_a_million_places_of_the_papers_examples(catalan, chi, ending):
    needs_kernel()
    assert (
        catalan(f"compute --chi {chi} --method bradley --digits 1e6 --tail 10").out == ending + "\n"
    )


@pytest.mark.parametrize("n", range(1, 13))
def test_the_family(n):
    assert catalancli.compute(1000, n=n).value == catalan_digits(1000)


@pytest.mark.parametrize("n", [17, 24])
def test_members_past_the_kernels_largest_order(n):
    assert catalancli.compute(5, n=n).value == catalan_digits(5)


def test_sizes_around_powers_of_two(backend):
    reference = catalan_digits(2**17 + 1)
    for places in sorted({2**k + step for k in range(1, 18) for step in (-1, 0, 1)}):
        assert catalancli.compute(places).value == reference[: places + 2]


@pytest.mark.parametrize("threads", [1, 2, 3, 64])
def test_threads_change_nothing(catalan, backend, threads):
    for method in ("auto", "ramanujan"):
        outcome = catalan(f"compute --digits 1e5 --threads {threads} --method {method}")
        assert checksum(outcome) == SHA256[10**5]


HARD_CUTS = [
    (776, False, "9999"),
    (18614, False, "0000"),
    (26657, False, "99999"),
    (53923, False, "00000"),
    (18613, True, "50000"),
    (429607, True, "49999"),
]


@pytest.mark.parametrize(("places", "nearest", "following"), HARD_CUTS)
def test_cuts_before_runs_of_nines_and_zeros(monkeypatch, places, nearest, following):
    longer = catalan_digits(places + len(following))
    assert longer.endswith(following)
    expected = (
        catalan_digits(places, nearest=True) if following == "50000" else longer[: places + 2]
    )
    assert catalancli.compute(places, round=nearest).value == expected

    # With few guard bits the first ball straddles the cut, and the precision must go up.
    monkeypatch.setattr(proving, "GUARD_BITS", 1)
    retries = []
    request = proving.Request(places, 10, nearest)
    proved = proving.prove(PILEHROOD, request, Engine(), retries.append)
    assert str(proved.numerals[0]) == expected
    assert retries and retries[-1] == proved.precision > request.bits() + 1


@pytest.mark.parametrize("base", [2, 3, 16, 24, 36])
@pytest.mark.parametrize("nearest", [False, True])
def test_bases(base, nearest):
    for places in (1, 7, 9001):
        result = catalancli.compute(places, base=base, round=nearest)
        assert result.value == catalan_digits(places, base, nearest)
