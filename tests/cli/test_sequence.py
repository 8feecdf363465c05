import json
import subprocess

import mpmath
import pytest
from gmpy2 import fib, lucas
from oracles import PROGRAM
from processes import OWN_CONSOLE, press_ctrl_c


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--count 3", "1\n-1\n1\n"),
        ("--n 2 --count 6", "2\n-1\n3\n-4\n7\n-11\n"),
        ("--n 1 --start 1e100 --count 2", "1\n-1\n"),
        ("--chi 6 --start 2 --count 2", "9\n27\n"),
        ("--kronecker -7 --start 4 --count 2 --format bfile", "4 175\n5 637\n"),
    ],
)
def test_known_values(catalan, options, expected):
    assert catalan(f"sequence {options}") == (0, expected, "")


@pytest.mark.parametrize(("n", "start"), [(3, 0), (4, 1), (7, 500), (40, 79), (200, 1000)])
def test_the_values_are_power_sums_of_cosines(catalan, n, start):
    values = catalan(f"sequence --n {n} --start {start} --count 12").out.split()
    with mpmath.workprec(start + 100):
        roots = [2 * mpmath.cospi(mpmath.mpf(2 * j) / (2 * n + 1)) for j in range(1, n + 1)]
        sums = [int(mpmath.nint(sum(y**k for y in roots))) for k in range(start, start + 12)]
    assert list(map(int, values)) == sums


def test_far_values_are_lucas_and_fibonacci_numbers(catalan):
    out = catalan("sequence --n 2 --start 1e6 --count 2").out
    assert out.split() == [lucas(10**6).digits(), (-lucas(10**6 + 1)).digits()]
    out = catalan("sequence --kronecker -20 --start 2M --count 2 --format json").out
    values = [fib(4 * 10**6 + odd).digits() for odd in (1, 3)]
    assert json.loads(out) == {"start": 2 * 10**6, "values": values}


def endless(options):
    command = [*PROGRAM, "sequence", "--count", "1e30", *options.split()]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, creationflags=OWN_CONSOLE
    )


def test_an_endless_sequence_streams_until_the_pipe_closes():
    with endless("--n 3") as process:
        assert process.stdout.readline() == b"3\n"
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (141, b"")


def test_ctrl_c_ends_it_while_the_reader_waits():
    with endless("--n 3") as process:
        process.stdout.readline()
        press_ctrl_c(process)
        assert process.wait(60) == 130


@pytest.mark.parametrize(
    ("options", "exit_code", "cause"),
    [
        ("--count 0", 2, "at least 1"),
        ("--start -1", 2, "not a count"),
        ("--kronecker 5", 2, "no sequence"),
        ("--chi 5.4", 2, "the discriminant 5 is even"),
        ("--n 2 --start 1e15", 3, "smaller --start"),
        ("--n 1000 --start 1e100", 3, "smaller --start"),
    ],
)
def test_refusals(catalan, options, exit_code, cause):
    code, out, err = catalan(f"sequence {options}")
    assert (code, out) == (exit_code, "")
    assert cause in err
