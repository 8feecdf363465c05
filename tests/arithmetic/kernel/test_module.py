"""The kernel as Python calls it: its arguments, and the state of the calling thread."""

import ctypes
import platform
import subprocess
from array import array

import pytest
from gmpy2 import mpz
from hypothesis import given
from hypothesis import strategies as st
from kernel_calls import PATTERNS, every_variant, kernel, needs_a_variant, team
from processes import IS_WINDOWS, printed

from catalancli.series.plan import Chunk
from catalancli.values.catalan.constant import PILEHROOD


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


C_LIBRARY = "ucrtbase" if IS_WINDOWS else None
ROUNDING_UNIT = 1 << (8 if IS_WINDOWS else 10 if platform.machine() == "x86_64" else 22)


def rounding_by_the_c_library(_):
    library, unit = ctypes.CDLL(C_LIBRARY), ROUNDING_UNIT
    return lambda mode: library.fesetround(mode * unit), lambda: library.fegetround() // unit


def rounding_of_the_vectors_alone(folder):
    if platform.machine() != "x86_64":
        pytest.skip("needs GCC for x86-64")
    source = """
void set(unsigned mode) { __builtin_ia32_ldmxcsr(0x1F80 | mode << 13); }
unsigned get(void) { return __builtin_ia32_stmxcsr() >> 13 & 3; }
"""
    build = ["gcc", "-shared", "-fPIC", "-xc", "-", "-o", folder / "mxcsr.so"]
    subprocess.run(build, input=source, text=True, check=True)
    library = ctypes.CDLL(str(folder / "mxcsr.so"))
    return library.set, library.get


@every_variant
@pytest.mark.parametrize(
    "rounding",
    [
        rounding_by_the_c_library,
        pytest.param(rounding_of_the_vectors_alone, marks=pytest.mark.lengthy),
    ],
)
def test_the_rounding_mode_of_the_caller_neither_matters_nor_changes(variant, rounding, tmp_path):
    set_mode, get_mode = rounding(tmp_path)
    numbers, chunk = [mpz(3) ** 50_000, mpz(3) ** 2_000_000], Chunk(PILEHROOD.series, 1, 3000)
    expected = [[x * x] for x in numbers], chunk.evaluate()
    for mode in (1, 2, 3):
        set_mode(mode)
        try:
            squares = [kernel.sums_of_products(variant, [x], [[(0, 0)]], team(2)) for x in numbers]
            same, kept = (squares, chunk.evaluate()) == expected, get_mode()
        finally:
            set_mode(0)
        assert same
        assert kept == mode


@pytest.mark.lengthy
@needs_a_variant
@pytest.mark.parametrize("mode", [1, 2, 3])
def test_a_rounding_mode_that_is_set_before_the_kernel_builds_its_tables(mode):
    script = f"""
import ctypes
assert ctypes.CDLL({C_LIBRARY!r}).fesetround({mode * ROUNDING_UNIT}) == 0
import catalancli
print(catalancli.compute(10**6, threads=2).real[-10:])
"""
    assert printed(script) == ["2596534797"]
