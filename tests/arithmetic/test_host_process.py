"""The library inside a process that forks, runs out of memory, or differs from what it expects."""

import platform
import subprocess

import pytest
from processes import needs_posix, python

from catalancli.arithmetic.backend import VARIANTS

needs_the_kernel = pytest.mark.skipif(not VARIANTS, reason="the kernel is not built")


def printed(script, *arguments):
    with python(script, *arguments) as run:
        out, err = run.communicate(timeout=100)
    assert run.returncode == 0, err
    return out.split()


@needs_posix("fork")
def test_the_child_of_a_fork_computes_whatever_the_other_threads_were_doing():
    script = """
import os, signal, threading, time, catalancli
from catalancli.scheduling import cores
from catalancli.jobs.value_job import ValueJob
from catalancli.jobs.workplace import Workplace

def hold_the_lock():
    with cores._starting:
        holding.set()
        time.sleep(0.3)

def stay_in_a_cached_property(self, precision, usual=ValueJob._first_workload_at):
    if threading.current_thread() is not threading.main_thread():
        holding.set()
        time.sleep(0.3)
    return usual(self, precision)

ValueJob._first_workload_at = stay_in_a_cached_property
for other in (hold_the_lock, lambda: catalancli.compute(9)):
    holding = threading.Event()
    (thread := threading.Thread(target=other)).start()
    holding.wait()
    if not (child := os.fork()):
        signal.alarm(20)
        os._exit(catalancli.compute(30_000, threads=2).real[:7] != "0.91596")
    print(os.waitpid(child, 0)[1])
    thread.join()
"""
    assert printed(script) == ["0", "0"]


@needs_the_kernel
@pytest.mark.skipif(platform.machine() != "x86_64", reason="MXCSR is x86's")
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


@needs_the_kernel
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
