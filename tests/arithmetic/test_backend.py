"""Who multiplies, and how long products are handed to the kernel."""

import subprocess
import sys

import pytest
from gmpy2 import mpz
from oracles import catalan_digits
from processes import needs_posix, printed

from catalancli.arithmetic import backend


@pytest.mark.skipif(not backend.variant(), reason="needs the kernel")
@pytest.mark.parametrize(("has_room", "calls"), [(False, [2, 2, 2]), (True, [3])])
def test_very_long_sums_share_transforms_only_where_there_is_room(monkeypatch, has_room, calls):
    a, b, c = mpz(3) ** 90_000, -(mpz(5) ** 70_000), mpz(7) ** 50_000
    operand_counts, by_kernel = [], backend.kernel.sums_of_products

    def counted(variant, operands, *others):
        operand_counts.append(len(operands))
        return by_kernel(variant, operands, *others)

    monkeypatch.setattr(backend.kernel, "sums_of_products", counted)
    monkeypatch.setattr(backend, "_MOST_SHARED_BITS", a.bit_length())
    found = backend.sums_of_products([a, b, c], [[(0, 1), (2, 2)], [(0, 2)]], has_room=has_room)
    same = found == [a * b + c * c, a * c]
    assert same
    assert operand_counts == calls


@pytest.mark.parametrize(
    "change",
    [
        "del gmpy2.xmpz",
        "gmpy2.xmpz = int",
        "gmpy2.xmpz = gmpy2.mpz",
        "gmpy2.xmpz = lambda *arguments: 1 / 0",
        "gmpy2.xmpz = None",
    ],
)
def test_another_gmpy2_leads_to_its_own_backend(change):
    script = f"""
import gmpy2
{change}
import catalancli
result = catalancli.compute(30_000)
print(result.backend, result.real[:7])
"""
    assert printed(script) == ["gmpy2", "0.91596"]


@pytest.mark.skipif(not backend.VARIANTS, reason="the kernel is not built")
@needs_posix("ulimit")
def test_no_memory_for_a_result_is_an_exception():
    script = """
import gmpy2, resource
from catalancli.arithmetic.backend import multiply
x = gmpy2.mpz(1) << 8 * 10**8
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 10**8,) * 2)
try:
    multiply(x, x)
except MemoryError:
    print("caught")
"""
    assert printed(script) == ["caught"]


def test_an_unknown_backend_is_refused(catalan, monkeypatch):
    monkeypatch.setenv("CATALAN_BACKEND", "flint")
    outcome = catalan("compute")
    assert outcome.code == 2 and "gmpy2" in outcome.err


def test_without_the_compiled_kernel_the_digits_are_the_same():
    script = (
        "import sys; sys.modules['catalancli.arithmetic.kernel._native'] = None; import catalancli;"
        "result = catalancli.compute(30000); print(result.backend, result)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.split() == ["gmpy2", catalan_digits(30000)]
