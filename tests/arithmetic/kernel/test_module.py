"""The kernel as Python calls it: its arguments, and the state of the calling thread."""

import platform
import subprocess
from array import array

import pytest
from gmpy2 import mpz
from hypothesis import given
from hypothesis import strategies as st
from kernel_calls import PATTERNS, every_variant, kernel, needs_a_variant
from processes import printed


@needs_a_variant
@given(st.sampled_from(PATTERNS), st.integers(0, 6), st.integers(-200, 450), st.integers(0, 650))
def test_bit_fields(pattern, limbs, start, count):
    x = pattern(limbs)
    expected = (x << 200 >> start + 200) % 2**count
    assert kernel.bit_fields(((x, start, count), (-x, start, count))) == [expected, -expected]


@every_variant
def test_malformed_calls_are_refused(variant):
    for sums in ([], [[]], [[(0, 1)]], [[(-1, 0)]], [[(0,)]], [((0, 0),)]):
        with pytest.raises((ValueError, TypeError)):
            kernel.sums_of_products(variant, [mpz(7)], sums)
    with pytest.raises(ValueError, match="too many"):
        kernel.sums_of_products(variant, range(1, 400), [[(i, i) for i in range(399)]])
    with pytest.raises(ValueError, match="limits"):
        kernel.split(variant, ([1], [1], [1]), 0, 10, 0, array("q"), 1, (), ())
    huge = [mpz(3) ** 1000]
    with pytest.raises(ValueError, match="too many bits"):
        kernel.split(variant, ([1], huge, huge), 0, 100, 100, array("q"), 1, (), ())


@pytest.mark.lengthy
@needs_a_variant
@pytest.mark.skipif(platform.machine() != "x86_64", reason="needs GCC for x86-64")
def test_the_rounding_mode_of_the_caller_neither_matters_nor_changes(tmp_path):
    source = """
void set(unsigned bits) { __builtin_ia32_ldmxcsr(bits); }
unsigned get(void) { return __builtin_ia32_stmxcsr(); }
"""
    library = tmp_path / "mxcsr.so"
    build = ["gcc", "-shared", "-fPIC", "-xc", "-", "-o", library]
    subprocess.run(build, input=source, text=True, check=True)
    script = """
import ctypes, sys, gmpy2
from catalancli.arithmetic.backend import VARIANTS, kernel
from catalancli.series.plan import Chunk
from catalancli.values.catalan.constant import PILEHROOD
register, x = ctypes.CDLL(sys.argv[1]), gmpy2.mpz(3) ** 2_000_000
chunk, blocks = Chunk(PILEHROOD.series, 1, 3000), []
for mode in (0x2000, 0x4000, 0x6000, 0):
    register.set(0x1F80 | mode)
    kernel.lend(team := kernel.team(), 1)
    print(all(kernel.sums_of_products(v, [x], [[(0, 0)]], team) == [x * x] for v in VARIANTS))
    blocks.append(chunk.evaluate())
    print(register.get() & 0x6000 == mode and blocks[-1] == blocks[0])
"""
    assert printed(script, library) == ["True"] * 8
