from gmpy2 import mpz
from hypothesis import given
from hypothesis import strategies as st
from kernel_calls import PATTERNS, every_variant, kernel

pytestmark = every_variant


@given(
    st.sampled_from(PATTERNS),
    st.integers(2, 36),
    st.integers(1, 300),
    st.integers(0, 6),
    st.integers(0, 130),
)
def test_digits_of_fractions(variant, pattern, base, leaf, height, guard):
    """Against the same cuts in plain arithmetic."""
    bits = [(base ** (leaf << j)).bit_length() + guard for j in range(height + 1)]
    twos = mpz(base).bit_scan1()
    levels = tuple(
        (mpz(base >> twos) ** (leaf << j), bits[j + 1] - twos * (leaf << j), bits[j])
        for j in reversed(range(height))
    )
    nodes = [fraction := pattern(bits[-1] // 64 + 1) % (1 << bits[-1])]
    for (power, point, half), whole in zip(levels, bits[::-1], strict=False):
        pairs = ((x >> whole - half, (x * power << half >> point) % (1 << half)) for x in nodes)
        nodes = [x for pair in pairs for x in pair]
    parts = [divmod(x * mpz(base) ** leaf, 1 << bits[0]) for x in nodes]
    text = "".join(whole.digits(base).zfill(leaf) for whole, _ in parts)
    largest = max(rest for _, rest in parts) << -bits[0] % 64
    assert kernel.spell(variant, fraction, bits[-1], levels, base, leaf) == (text, largest)
