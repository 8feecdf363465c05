from gmpy2 import mpz
from kernel_calls import every_variant, kernel

pytestmark = every_variant


def test_results_are_ordinary_integers(variant):
    square, zero = kernel.sums_of_products(variant, [-(3**500), 0], [[(0, 0)], [(0, 1)]])
    assert type(square) is type(zero) is mpz
    assert (hash(square), hash(zero), zero + 1) == (hash(9**500), 0, 1)
