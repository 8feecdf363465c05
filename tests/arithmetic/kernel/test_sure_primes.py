import gmpy2
from hypothesis import example, given
from hypothesis import strategies as st
from kernel_calls import kernel, needs_a_variant

pytestmark = needs_a_variant


LINEAR = st.tuples(st.integers(-12, 12), st.integers(-40, 40) | st.integers(-(2**63), 2**63 - 1))


@given(st.lists(st.tuples(LINEAR, LINEAR), max_size=4), st.integers(1, 30))
@example(pairs=[((1, 0), (1, 0))], terms=4)
def test_sure_exponents_are_the_least_over_all_blocks(pairs, terms):
    def least_count(p):
        in_q, in_r = (
            [sum((a * k + b) % p == 0 for a, b in side) for k in range(p + terms)]
            for side in ([q for q, _ in pairs], [r for _, r in pairs])
        )
        spans = [(start, start + terms) for start in range(p)]
        return min(sum(in_r[a:i] + in_q[i + 1 : b]) for a, b in spans for i in range(a, b))

    primes = filter(gmpy2.is_prime, range(2, terms))
    usable = [p for p in primes if all(q[0] * r[0] % p for q, r in pairs)]
    expected = {p: count for p in usable if (count := least_count(p))}
    assert kernel.sure_exponents(tuple(q + r for q, r in pairs), terms) == expected
