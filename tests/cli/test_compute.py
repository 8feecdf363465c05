"""`catalan compute` as scripts see it: formats, refusals, exit codes and streams."""

import json
import os
import signal
import subprocess
import sys
import threading

import pytest
from oracles import PROGRAM, catalan_digits
from processes import IS_WINDOWS, needs_posix, press_ctrl_c, python

import catalancli
from catalancli.cli.progress import Terminal
from catalancli.jobs.workplace import Workplace


def process(line, *more, **options):
    command = [*PROGRAM, *line.split(), *map(str, more)]
    options.setdefault("stdout", subprocess.PIPE)
    return subprocess.run(command, stderr=subprocess.PIPE, encoding="utf-8", timeout=100, **options)


def limited(kind, size):
    import resource

    return lambda: resource.setrlimit(getattr(resource, kind), (size, size))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", catalan_digits(50) + "\n"),
        ("--digits 20", "0.91596559417721901505\n"),
        ("--digits 3 --round", "0.916\n"),
        ("--digits 1 --round --base 2", "1.0\n"),
        ("--digits 6 --base 16", "0.ea7cb8\n"),
        ("--digits 5 --format digits", "91596\n"),
        ("--digits 20 --tail 5", "01505\n"),
        ("--digits 3 --format bfile", "0 9\n1 1\n2 5\n"),
        ("--digits 2 --format bfile --chi 8", "1 1\n2 0\n3 6\n"),
        ("--digits 20 --format bfile --tail 2", "18 0\n19 5\n"),
        ("--digits 2 --chi 4 -o -", "0.91\n"),
    ],
)
def test_output(catalan, options, expected):
    assert catalan(f"compute {options}") == (0, expected, "")


def test_grouped_output_gives_positions(catalan):
    head, first, second = catalan("compute --digits 62 --format grouped").out.splitlines()
    assert head == "0."
    assert first == "9159655941 7721901505 4603514932 3841107741 4937428167  : 50"
    assert second.split() == ["2134266498", "11", ":", "62"]


def test_json(catalan, backend):
    fields = json.loads(catalan("compute --digits 5000 --format json").out)
    assert fields["value"] == catalan_digits(5000) and "imaginary" not in fields
    assert (fields["digits"], fields["method"]) == (5000, "pilehrood")
    assert 2200 < fields["terms"] < 2250 and fields["seconds"] > 0
    assert backend in fields["backend"] and fields["backend"] in catalan("--version").out


def test_time_goes_to_standard_error(catalan):
    outcome = catalan("compute --digits 10 --n 1 --time")
    assert outcome.out == "0.9159655941\n"
    assert all(word in outcome.err for word in ("series", "logarithm", "total", "peak memory"))


def test_a_dry_run_writes_nothing(catalan, tmp_path):
    outcome = catalan("compute --digits 1e7 --dry-run -o", tmp_path / "g")
    assert outcome.code == 0 and not list(tmp_path.iterdir())
    assert all(word in outcome.out for word in ("pilehrood", "4,423,", "time", "memory"))


@pytest.mark.parametrize(
    ("options", "code", "cause"),
    [
        ("--digits 1.5", 2, "not a count"),
        ("--digits 0", 2, "at least 1"),
        ("--base 37", 2, "at most 36"),
        ("--threads 0", 2, "--threads"),
        ("--digits 5 --tail 6", 2, "--tail"),
        ("--n 0", 2, "n = 1"),
        ("--n 3 --method lucas", 2, "different formulas"),
        ("--n 2 --chi 8", 2, "for G"),
        ("--method euler", 2, "pilehrood, zuniga"),
        ("--format xml", 2, "plain"),
        ("--digitz 5", 2, "--digits"),
        ("--n 900 --digits 1e6", 3, "never finish"),
        ("--n 1e9", 3, "never finish"),
        ("--digits 1e12", 3, "of memory"),
        ("--digits 1e100", 3, "of memory"),
    ],
)
def test_refusals_name_their_cause(catalan, options, code, cause):
    outcome = catalan(f"compute {options}")
    assert (outcome.code, outcome.out) == (code, "")
    assert cause in outcome.err and outcome.err.count("\n") <= 2


def test_an_unknown_backend_is_refused(catalan, monkeypatch):
    monkeypatch.setenv("CATALAN_BACKEND", "flint")
    outcome = catalan("compute")
    assert outcome.code == 2 and "gmpy2" in outcome.err


@pytest.mark.parametrize("name", ["missing/g.txt", ".", "x" * 300])
def test_an_unwritable_path_is_refused_before_the_work(catalan, tmp_path, monkeypatch, name):
    monkeypatch.setattr("catalancli.jobs.job.Job.result", lambda *_: pytest.fail("it started"))
    outcome = catalan("compute -o", tmp_path / name)
    assert outcome.code == 3 and "cannot write" in outcome.err


@needs_posix("modes of files")
def test_a_file_is_replaced_through_its_link_and_keeps_its_mode(catalan, tmp_path):
    file, link = tmp_path / "g.txt", tmp_path / "link"
    file.write_text("old")
    file.chmod(0o640)
    link.symlink_to(file)
    assert catalan("compute --digits 2 -o", link) == (0, "", "")
    assert file.read_text() == "0.91\n" and file.stat().st_mode & 0o777 == 0o640
    assert link.is_symlink() and len(list(tmp_path.iterdir())) == 2


@needs_posix("ulimit")
def test_a_failed_write_leaves_the_old_file(tmp_path):
    file = tmp_path / "g.txt"
    file.write_text("old")
    done = process("compute --digits 1e5 -o", file, preexec_fn=limited("RLIMIT_FSIZE", 5000))
    assert done.returncode == 3 and done.stderr.count("\n") == 1
    assert file.read_text() == "old" and list(tmp_path.iterdir()) == [file]


@pytest.mark.skipif(IS_WINDOWS or not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("line", ["compute", "compute -o /dev/full", "--version", "compute --help"])
def test_a_full_disk(line):
    with open("/dev/full", "w") as full:
        done = process(line, stdout=full)
    assert done.returncode == 3 and "No space" in done.stderr and done.stderr.count("\n") == 1


@pytest.mark.parametrize("line", ["compute", "compute --digits 2e5", "--version", "--help"])
def test_a_closed_pipe(line):
    reader, writer = os.pipe()
    os.close(reader)
    done = process(line, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "")


@needs_posix("pseudo-terminals")
def test_progress_on_a_terminal_and_ctrl_c(tmp_path, backend):
    file = tmp_path / "g.txt"
    file.write_text("old")
    screen, terminal = os.openpty()
    command = [*PROGRAM, "compute", "--digits", "3e7", "-o", file]
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "1"}
    with subprocess.Popen(command, stderr=terminal, env=environment) as running:
        os.close(terminal)
        shown = b""
        while b"series" not in shown or b"left" not in shown:
            shown += os.read(screen, 4096)
        press_ctrl_c(running)
        assert running.wait(20) == 130
    assert b"\x1b[?25h" in os.read(screen, 1 << 16), "the cursor must come back"
    os.close(screen)
    assert file.read_text() == "old" and list(tmp_path.iterdir()) == [file]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems ignore this limit")
@needs_posix("ulimit")
def test_ulimit_is_honoured():
    half_a_gigabyte = limited("RLIMIT_AS", 1 << 29)
    refused = process("compute --digits 1e8 --threads 2", preexec_fn=half_a_gigabyte)
    assert refused.returncode == 3 and "ulimit -v" in refused.stderr
    fits = process("compute --digits 1e6 --tail 10 --threads 2", preexec_fn=half_a_gigabyte)
    assert fits.stdout == "2596534797\n"


def test_a_short_run_loads_no_heavy_library():
    script = (
        "from catalancli.cli.main import run; import sys; run(['compute']); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"rich", "flint", "mpmath", "distributed", "plotext", "logging"} & set(loaded)


def test_without_the_compiled_kernel_the_digits_are_the_same():
    script = (
        "import sys; sys.modules['catalancli.arithmetic.kernel._native'] = None; import catalancli;"
        "result = catalancli.compute(30000); print(result.backend, result)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.split() == ["gmpy2", catalan_digits(30000)]


def test_small_default_stacks_do_not_matter():
    script = (
        "import threading, catalancli; threading.stack_size(64 << 10);"
        "print(catalancli.compute(100, n=16), threading.stack_size())"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.split() == [catalan_digits(100), str(64 << 10)]


def test_a_system_without_spare_threads_is_named(catalan, monkeypatch):
    def refuse(*_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr("catalancli.scheduling.cores.start_new_thread", refuse)
    outcome = catalan("compute --digits 1e6")
    assert outcome.code == 3 and "no further thread" in outcome.err


@needs_posix("signals for threads")
def test_ctrl_c_is_noticed_when_another_thread_receives_it():
    released, gave_up = threading.Event(), []

    def work(scheduler):
        threading.Event().wait(0.2)  # until the caller sleeps
        signal.pthread_kill(threading.get_ident(), signal.SIGINT)
        gave_up.append(not released.wait(30))

    with pytest.raises(KeyboardInterrupt):
        Workplace(2).run(work)
    released.set()
    assert not any(gave_up)


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="it counts threads in /proc")
@pytest.mark.parametrize("call", ["compute('3M'", "table(100003, 30"])
def test_an_interrupted_job_leaves_no_thread_behind(call):
    script = f"""
import os, time, catalancli
def interrupt(share):
    if share > 0.05:
        raise KeyboardInterrupt
try:
    catalancli.{call}, threads=8, progress=interrupt)
except KeyboardInterrupt:
    while len(os.listdir("/proc/self/task")) > 1:
        time.sleep(0.01)
    print("alone")
"""
    with python(script) as run:
        assert run.communicate(timeout=60) == ("alone\n", "")


def test_output_is_utf_8_in_any_locale():
    done = process("compute --logtan 3/4", env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert "0 ≤ R" in done.stderr


@pytest.mark.parametrize(
    "line", ["formula --n 1", "sequence --n 1", "methods", "table --modulus 3"]
)
def test_every_command_takes_quiet(catalan, line):
    assert catalan(f"{line} --quiet") == catalan(line)


def test_a_job_past_the_integers_of_windows_is_refused(catalan, monkeypatch):
    monkeypatch.setattr("catalancli.jobs.refusals.MAX_PRECISION", 2**30)
    code, _, err = catalan("compute 400M")
    assert code == 3 and "ask for at most 323,228,477 places" in err
    assert "GMP" not in catalan("compute 323228477 --dry-run").err


@pytest.mark.parametrize(("places", "times"), [("50", 0), ("2M", 1)])
def test_a_long_job_points_out_a_missing_kernel(monkeypatch, places, times):
    monkeypatch.setenv("CATALAN_BACKEND", "gmpy2")
    monkeypatch.setattr("catalancli.jobs.job._LONG_SECONDS", 0.2)
    monkeypatch.setattr("catalancli.jobs.value_job.prove", lambda *_: 1 / 0)
    (watcher := Terminal(quiet=False, bar=False)).wants_advice = lambda: True
    watcher.note = (notes := []).append
    with pytest.raises(ZeroDivisionError):
        catalancli.compute(places, progress=watcher)
    assert sum("several times as fast" in note for note in notes) == times
