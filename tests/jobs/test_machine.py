import sys

import pytest
from oracles import catalan_digits
from processes import finished, limited, needs_posix, program

from catalancli.arithmetic.backend import VARIANTS
from catalancli.jobs import machine

CGROUPS = {
    "version 2": (
        "0::/a/b",
        {"a/memory.max": "100000000", "a/b/memory.max": "max", "a/cpu.max": "50 100"},
    ),
    "version 2, memory.high": (
        "0::/a",
        {"a/memory.max": "max", "a/memory.high": "100000000", "a/cpu.max": "50 100"},
    ),
    "version 1": (
        "3:cpu,cpuacct:/a\n4:memory:/a",
        {
            "memory/a/memory.limit_in_bytes": "100000000",
            "cpu/a/cpu.cfs_quota_us": "50",
            "cpu/a/cpu.cfs_period_us": "100",
        },
    ),
}


@needs_posix("cgroups")
@pytest.mark.parametrize("version", CGROUPS)
def test_cgroup_limits_are_honoured(catalan, tmp_path, monkeypatch, version):
    membership, files = CGROUPS[version]
    for name, text in {"self/cgroup": membership, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(machine, "_PROC", tmp_path)
    monkeypatch.setattr(machine, "_CGROUPS", str(tmp_path))
    outcome = catalan("compute --digits 1e8")
    assert outcome.code == 3 and "cgroup's limit leaves 100 MB" in outcome.err
    assert machine.default_threads() == 1


def under_ulimit(kilobytes, line, prelude=""):
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_AS, ({1024 * kilobytes},) * 2)"
    with program(line, prelude=f"{limit}\n{prelude}") as run:
        return *run.communicate(timeout=120), run.returncode


@pytest.mark.parametrize(
    ("kilobytes", "places", "threads"),
    [(300_000, 10**5, 2), (300_000, 10**5, 32), (4_000_000, 10**6, 32)],
)
@needs_posix("ulimit")
def test_a_job_that_fits_its_address_space_runs(kilobytes, places, threads):
    out, err, code = under_ulimit(kilobytes, f"compute {places} --threads {threads}")
    assert (code, err, len(out)) == (0, "", places + 3) and out.startswith(catalan_digits(10**4))


@needs_posix("ulimit")
def test_a_job_that_does_not_is_refused():
    out, err, code = under_ulimit(300_000, "compute 1e8")
    assert (code, out) == (3, "") and "ulimit -v leaves" in err


@pytest.mark.skipif(not VARIANTS, reason="only the kernel can reach into GMP")
@needs_posix("ulimit")
def test_gmp_without_memory_ends_with_a_message():
    greedy = """
import gmpy2, catalancli.jobs.value_job
catalancli.jobs.value_job.prove = lambda *arguments: gmpy2.mpz(1) << 8 * 10**9
"""
    out, err, code = under_ulimit(500_000, "compute 5", greedy)
    assert (out, err, code) == ("", "catalan: out of memory; ask for fewer digits\n", 3)


def test_the_figures_of_memory_are_those_of_psutil():
    psutil = pytest.importorskip("psutil")
    held = psutil.Process().memory_info().rss
    assert 0.9 * held < machine.peak_memory() < psutil.virtual_memory().total
    free, source = machine.available_memory(1)
    assert source != "free RAM" or abs(free - psutil.virtual_memory().available) < 1e9


@needs_posix("need of psutil")
def test_memory_is_known_without_proc(catalan, tmp_path, monkeypatch):
    psutil = pytest.importorskip("psutil")
    facts = psutil.virtual_memory()._replace(available=10**8)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: facts)
    monkeypatch.setattr(machine, "_PROC", tmp_path)
    assert "free RAM leaves 100 MB" in catalan("compute 1e8").err
    assert catalan("compute 5 --time").code == 0


@pytest.mark.skipif(sys.platform != "linux", reason="other systems ignore this limit")
@needs_posix("ulimit")
def test_ulimit_is_honoured():
    half_a_gigabyte = limited("RLIMIT_AS", 1 << 29)
    refused = finished("compute --digits 1e8 --threads 2", preexec_fn=half_a_gigabyte)
    assert refused.returncode == 3 and "ulimit -v" in refused.stderr
    fits = finished("compute --digits 1e6 --tail 10 --threads 2", preexec_fn=half_a_gigabyte)
    assert fits.stdout == "2596534797\n"


@needs_posix("/proc")
def test_a_process_name_that_is_cut_inside_a_character(monkeypatch, tmp_path):
    (tmp_path / "self").mkdir()
    (tmp_path / "self" / "status").write_bytes(b"Name:\tcalcul-\xc3\nVmHWM:\t 5 kB\n")
    monkeypatch.setattr(machine, "_PROC", tmp_path)
    assert machine.peak_memory() == 5120
