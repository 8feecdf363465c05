import re
from fractions import Fraction
from importlib.resources import files
from math import prod

import gmpy2
from kernel_calls import THREE_PRIME_PRODUCTS, needs_a_variant

pytestmark = needs_a_variant

PRIMES_C = files("catalancli.arithmetic") / "kernel" / "primes.c"


def test_the_primes_have_what_the_proofs_assume():
    source = PRIMES_C.read_text("utf-8")
    primes = [int(spelled, 16) for spelled in re.findall(r"0x[0-9a-f]{13}", source)]
    assert len(set(primes)) == 4
    for p in primes:
        assert gmpy2.is_prime(p) and p % 2**32 == 1 and gmpy2.legendre(3, p) == -1
        assert 0.696 < p / 2**50 < 0.7
        assert abs(Fraction(1 / p) * p - 1) < Fraction(1, 2**57)
    assert f"THREE_PRIME_PRODUCTS = {THREE_PRIME_PRODUCTS} " in source
    assert Fraction(49, 100) * prod(primes[:3]) > THREE_PRIME_PRODUCTS * 2**126
