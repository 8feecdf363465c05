"""Series from any polynomials: roots that cluster, and ratios that no float tells from 1."""

import math

import pytest
from flint import fmpz_poly
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from oracles import radius

from catalancli.series.any_polynomial import AnyPolynomial
from catalancli.series.engine import Engine
from catalancli.series.polynomials import Product, evaluate
from catalancli.series.series import Series

K = fmpz_poly([0, 1])
CLUSTERED = [
    K**20 + 3 * (10**150 * K + 1) ** 2,
    K**64 - 2 * (10**499 * K - 1) ** 2,
    (K - 700) ** 64 + 1,
    10**900 * (K - 500) ** 2 + 1,
    fmpz_poly.swinnerton_dyer(6)(10**14 * K + 7),
]


def factored(polynomial):
    return AnyPolynomial.factored(tuple(map(int, fmpz_poly(polynomial).coeffs())))


def log2_of_each(polynomial, start, stop):
    return math.fsum(math.log2(abs(polynomial.at(k)) or 1) for k in range(start, stop))


@pytest.mark.parametrize("q", CLUSTERED, ids=range(len(CLUSTERED)))
def test_the_size_of_a_product_where_roots_cluster(q):
    q = factored(q)
    assert q.log2_product(1, 3000) == pytest.approx(log2_of_each(q, 1, 3000), abs=1)


@given(
    st.lists(st.tuples(st.integers(-9000, 9000), st.integers(-50, 50)), max_size=4),
    st.integers(0, 3000),
    st.integers(0, 6000),
)
def test_the_size_of_a_product(roots, start, count):
    q = factored(math.prod(((K - center) ** 2 + gap for center, gap in roots), start=K**0))
    expected = log2_of_each(q, start, start + count)
    assert q.log2_product(start, start + count) == pytest.approx(expected, abs=1)


@pytest.mark.parametrize("stop", [10**6, 10**9, 10**12])
def test_the_size_of_a_long_product(stop):
    product = Product(5, ((2, 1), (3, 10**7), (1, 0)))
    found = factored(list(product.expanded())).log2_product(1, stop)
    assert found == pytest.approx(product.log2_product(1, stop), abs=1, rel=1e-13)


@pytest.mark.parametrize("q", CLUSTERED[::4], ids=["close roots", "many factors modulo primes"])
def test_a_sum_where_roots_cluster(q):
    q = factored(q)
    ball = Engine().sum(Series((1,), q, factored([1]), start=1), 5000)
    assert sum(mpq(1, math.prod(map(q.at, range(1, k)))) for k in range(2, 12)) in ball
    assert radius(ball) < mpq(2) ** -4990


def formula_file(folder, p, q, r):
    p, q, r = (" ".join(map(str, polynomial)) for polynomial in (p, q, r))
    (path := folder / "series.cfg").write_text(
        "{Formula : {SeriesHypergeometric : {CoefficientP : 1 CoefficientQ : 0 CoefficientD : 1 "
        f"PolynomialP : [{p}] PolynomialQ : [{q}] PolynomialR : [{r}]}}}}}}"
    )
    return path


@pytest.mark.parametrize("digits", [17, 310, 330, 900])
def test_a_ratio_that_tends_to_nearly_one(catalan, tmp_path, digits):
    n = 10**digits
    p, q, r = [3 * n * 10**30], [n * 10**30, n], [n - 1, n - 1]
    terms = (
        mpq(p[0], evaluate(q, k))
        * math.prod(mpq(evaluate(r, j), evaluate(q, j)) for j in range(1, k))
        for k in range(1, 5)
    )
    path = formula_file(tmp_path, p, q, r)
    out = catalan("compute -d 70 --formula", path).out
    assert int(out.replace(".", "")) == math.floor(sum(terms) * 10**70)
    for command in ("compute -d 1M --dry-run", "methods"):
        assert catalan(f"{command} --formula", path).code == 0


@pytest.mark.parametrize("digits", [17, 330])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_ratio_that_is_nearly_one_throughout(catalan, tmp_path, digits, sign):
    path = formula_file(tmp_path, [1], [10**digits], [sign * (10**digits - 1)])
    code, _, err = catalan("compute -d 20 --formula", path)
    assert code == 3 and "too slowly" in err
