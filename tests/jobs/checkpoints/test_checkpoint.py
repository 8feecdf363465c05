import errno
import json
import os
import shutil
import signal
import time
import zlib
from contextlib import suppress
from math import gcd
from operator import neg
from pathlib import Path

import pytest
from checkpoint_folders import JOB, PLACES, contents, entries, files, right, stored_terms
from gmpy2 import mpq
from oracles import catalan_digits
from processes import (
    IS_WINDOWS,
    MANY_CHUNKS,
    NEVER_FINISH,
    even_plan,
    needs_posix,
    program,
    result_at,
    wait_until,
)

import catalancli
from catalancli import costs
from catalancli.characters.character import ConreyCharacter, KroneckerSymbol
from catalancli.characters.discriminants import is_fundamental
from catalancli.expressions import trial
from catalancli.jobs.checkpoints import chunk_file
from catalancli.jobs.checkpoints.checkpoint import Checkpoint
from catalancli.jobs.workplace import Workplace
from catalancli.scheduling import scheduler
from catalancli.scheduling.step import Step
from catalancli.series import engine, summing
from catalancli.series.engine import Engine
from catalancli.values.catalan.constant import PILEHROOD
from catalancli.values.clausen.sine_sums import ByPairs, SineSum
from catalancli.values.dirichlet.primitive import PairsOfResidues

FIXTURE = Path(__file__).parents[2] / "fixtures" / "checkpoint-1"


def test_a_clean_run_is_silent_and_leaves_nothing(catalan, tmp_path):
    outcome = catalan(JOB, folder := tmp_path / "new" / "folder")
    assert right(outcome) and outcome.err == ""
    assert contents(folder) == {}


@pytest.mark.parametrize(("places", "method"), [(200_000, "auto"), (15_000, "lucas")])
def test_repeated_kills_lose_and_repeat_nothing(catalan, computed, tmp_path, places, method):
    line = f"compute --digits {places} --method {method} --checkpoint"
    for threads, count in ((2, 1), (1, 5000), (3, 25_000)):
        before = stored_terms(files(tmp_path))
        with program(
            line,
            tmp_path,
            f"--threads={threads}",
            prelude=MANY_CHUNKS + NEVER_FINISH,
            CATALAN_BACKEND="gmpy2" if threads > 1 else "",
        ) as run:
            wait_until(lambda count=count: len(stored_terms(files(tmp_path))) >= count, run)
        assert run.returncode == (1 if IS_WINDOWS else -signal.SIGKILL)
    saved = stored_terms(files(tmp_path))
    assert len(saved) >= len(before)

    outcome = catalan(line, tmp_path)
    assert right(outcome, places) and "resuming" in outcome.err
    assert not computed & saved
    assert contents(tmp_path) == {}


def flipped(data, position):
    return data[:position] + bytes([data[position] ^ 4]) + data[position + 1 :]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: flipped(data, 8),
        lambda data: flipped(data, 60),
        lambda data: flipped(data, len(data) // 2),
        lambda data: data[:-1],
        lambda data: data[:2000].ljust(len(data), b"\0"),
        lambda data: b"",
    ],
    ids=["version", "header", "data", "cut", "power cut", "empty"],
)
def test_a_damaged_file_is_named_and_only_it_is_redone(catalan, keep, computed, tmp_path, spoil):
    victim = max(keep(JOB, tmp_path), key=os.path.getsize)
    lost = stored_terms([victim])
    victim.write_bytes(spoil(victim.read_bytes()))
    outcome = catalan(JOB, tmp_path)
    assert right(outcome)
    assert outcome.err.count("is damaged") == 1 and f"{victim} is damaged" in outcome.err
    assert computed == lost
    assert contents(tmp_path) == {}


@pytest.mark.parametrize("pieces", [1, 37])
def test_saved_work_serves_another_plan(catalan, keep, computed, tmp_path, monkeypatch, pieces):
    for path in keep(JOB, tmp_path)[::2]:
        path.unlink()
    saved = stored_terms(files(tmp_path))
    monkeypatch.setattr(summing, "plan", even_plan(pieces))
    assert right(catalan(JOB, tmp_path))
    assert saved and computed and not computed & saved


@pytest.mark.parametrize("method", ["auto", "lucas"])
def test_a_checkpoint_of_format_1_is_resumed(catalan, computed, tmp_path, method):
    """Never write this fixture anew: it stands for the folders on users' disks."""
    folder = shutil.copytree(FIXTURE / method, tmp_path / "copy")
    saved = stored_terms(files(folder))
    outcome = catalan(f"compute --digits 1000 --method {method} --checkpoint", folder)
    assert right(outcome, 1000)
    assert outcome.err.count("\n") == 1 and "resuming" in outcome.err
    assert not computed & saved
    # The gaps were filled, so the saved terms belong to the very series that were summed.
    assert {series for series, _ in computed} == {series for series, _ in saved}
    assert contents(folder) == {}


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("kronecker", "compute --digits 300 --kronecker -7"),
        ("table", "table --modulus 5 --digits 300"),
    ],
)
def test_a_checkpoint_of_an_earlier_auto_is_resumed(catalan, computed, tmp_path, name, line):
    """Commit aab2f74 wrote these, by a method that `auto` no longer picks."""
    folder = shutil.copytree(FIXTURE / name, tmp_path / "copy")
    saved = stored_terms(files(folder))
    code, out, err = catalan(line, "--checkpoint", folder)
    assert code == 0 and err.count("\n") == 1 and "resuming" in err
    assert not computed & saved and len(computed) < 10
    assert (out, contents(folder)) == (catalan(line).out, {})


TASK_JOBS = {
    "theta": "compute 30 --chi 100003.2 --method theta",
    "pairs": "compute 100 --kronecker -23 --method pairs",
    "even": "compute 30 --chi 1009.121 --method sines",
    "siegel": "compute 30 --kronecker 10000121 --method siegel",
    "table": "table 211 -d 5",
    "discriminants": "table --discriminants -100..-3 -d 20",
}


@pytest.mark.parametrize("refitted", [1, 1000])
@pytest.mark.parametrize("name", TASK_JOBS)
def test_a_checkpoint_of_format_2_is_resumed(catalan, tmp_path, monkeypatch, name, refitted):
    """Never write this fixture anew either. Other costs make other plans, but lose no work."""
    expected = catalan(TASK_JOBS[name]).out
    for cost in ("THETA_STRETCH", "SUMMATION_STEP", "PAIRING"):
        monkeypatch.setattr(costs, cost, getattr(costs, cost) * refitted)
    folder = shutil.copytree(FIXTURE.with_name("checkpoint-2") / name, tmp_path / "copy")
    monkeypatch.setattr(engine, "_on_its_own", lambda *_: pytest.fail("a task was repeated"))
    code, out, err = catalan(TASK_JOBS[name], "--checkpoint", folder)
    assert (code, out, contents(folder)) == (0, expected, {}) and " step" in err


def test_stored_tasks_serve_other_cuts_and_damaged_ones_are_redone(
    catalan, keep, tmp_path, monkeypatch
):
    line, on_its_own, done = f"{TASK_JOBS['discriminants']} --checkpoint", engine._on_its_own, []
    monkeypatch.setattr(scheduler, "_LEAST_GROUP_SECONDS", 0.01)
    first, second, *others = keep(line, tmp_path)
    lost = stored_terms([first, second])
    first.unlink()
    second.write_bytes(flipped(data := second.read_bytes(), len(data) - 9))
    monkeypatch.setattr(scheduler, "_LEAST_GROUP_SECONDS", 0.003)
    monkeypatch.setattr(
        engine,
        "_on_its_own",
        lambda f, group, *rest: done.extend(group) or on_its_own(f, group, *rest),
    )
    outcome = catalan(line, tmp_path, "--threads", 1)
    assert others and sorted(done) == sorted(index - 100 for _, index in lost)
    assert outcome.out == catalan(TASK_JOBS["discriminants"]).out and "is damaged" in outcome.err


def test_a_row_never_takes_a_step_of_another(catalan, monkeypatch, tmp_path):
    """Sums of very many items have no name, so what follows from them must have none."""
    line = "table --discriminants -40..-39 -d 3000 --threads 2"
    expected = catalan(line).out
    monkeypatch.setattr(engine, "_MOST_ITEMS_IN_A_GRAPH", 3)
    monkeypatch.setattr(Checkpoint, "discard", lambda self: None)
    for _ in range(2):
        assert catalan(line, "--checkpoint", tmp_path)[:2] == (0, expected)


def test_a_newer_format_is_refused_and_kept(catalan, keep, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(chunk_file, "VERSION", chunk_file.VERSION + 1)
        keep(JOB, tmp_path)
    before = contents(tmp_path)
    for _ in range(2):
        code, out, err = catalan(JOB, tmp_path)
        assert (code, out) == (3, "") and "upgrade" in err
    assert contents(tmp_path) == before


def test_a_full_disk_keeps_what_was_saved(catalan, computed, many_chunks, tmp_path, monkeypatch):
    write = chunk_file.write

    def write_two(*arguments):
        write(*arguments)
        if len(files(tmp_path)) == 2:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(chunk_file, "write", write_two)
        code, out, err = catalan(JOB, tmp_path)
    assert (code, out) == (3, "") and "No space left" in err and err.count("\n") == 1
    assert len(contents(tmp_path)) == 2
    saved = stored_terms(files(tmp_path))
    computed.clear()
    assert right(catalan(JOB, tmp_path, "--threads", 1))
    assert not computed & saved


@needs_posix("ulimit")
def test_a_real_limit_on_file_size_is_a_clear_error(tmp_path):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))"
    with program(JOB, tmp_path, prelude=limit, PYTHONDONTWRITEBYTECODE="1") as run:
        out, err = run.communicate()
    assert (run.returncode, out) == (3, "") and "make room" in err and err.count("\n") == 1
    assert contents(tmp_path) == {}


@pytest.mark.parametrize("line", [JOB, "table --modulus 7 --checkpoint"])
def test_a_closed_pipe_keeps_the_checkpoint(catalan, computed, tmp_path, line):
    with program(line, tmp_path) as run:
        run.stdout.close()
        assert run.wait(60) == 141
    outcome = catalan(line, tmp_path)
    assert outcome.code == 0 and "resuming" in outcome.err and not computed
    assert outcome.out == catalan(line.removesuffix("--checkpoint")).out
    assert contents(tmp_path) == {}


def test_a_checkpoint_outlives_a_failed_delivery(computed, tmp_path):
    def work(scheduler):
        return Engine(scheduler).sum(PILEHROOD.series, 100).mid

    workplace = Workplace(1, str(tmp_path))
    with pytest.raises(BrokenPipeError), result_at(workplace, work, "tiny") as first:
        raise BrokenPipeError
    computed.clear()
    with result_at(workplace, work, "tiny") as second:
        assert second == first
        assert files(tmp_path) and not computed
        with pytest.raises(catalancli.CannotRunError, match="another run"):
            catalancli.compute(5, checkpoint=tmp_path)
    assert contents(tmp_path) == {}


def test_a_formula_file_resumes_after_its_comments_change(catalan, keep, computed, tmp_path):
    text, folder = catalan("formula --method zuniga --format cfg").out, tmp_path / "saved"
    (path := tmp_path / "g.cfg").write_text(text, "utf-8")
    line = f"compute --digits {PLACES} --formula {path} --checkpoint"
    assert keep(line, folder)
    path.write_text(f"// a remark\n{text}")
    assert right(catalan(line, folder))
    assert max(k for _, k in computed) < 1000  # only the trial at low precision


STEP_JOBS = {
    "series": "compute 20000",
    "logarithm": "compute 40000 --n 2",
    "pairs": "compute 40000 --chi 7.3",
    "verified": "compute 3000 --logtan 1/100 --verify",
    "tasks": "compute 4000 --kronecker -163 --method trigamma",
}


class CrashError(Exception):
    pass


def crash_after(count, line, folder, monkeypatch, catalan):
    """Run until so many steps are written. Gives those that were, and the most files at a time."""
    write, written, most = Checkpoint._write, [], [0]

    def counted(self, step, *arguments):
        if len(written) == count:
            raise CrashError
        write(self, step, *arguments)
        written.append((step.name, step.start, step.stop))
        most[0] = max(most[0], len(files(folder)))

    with monkeypatch.context() as patch, suppress(CrashError):
        patch.setattr(Checkpoint, "_write", counted)
        assert catalan(line, "--threads", 1, "--checkpoint", folder).code == 0
    return written, most[0]


@pytest.mark.parametrize("name", STEP_JOBS)
def test_no_finished_step_is_repeated_and_few_files_stay(
    catalan, many_chunks, monkeypatch, tmp_path, name
):
    line = STEP_JOBS[name]
    steps, most = crash_after(-1, line, tmp_path, monkeypatch, catalan)
    assert len(steps) > 4 and most <= 12
    done = []
    while len(done) < len(steps) - (stride := len(steps) // 7 + 1):
        done += crash_after(stride, line, tmp_path, monkeypatch, catalan)[0]
        assert len(set(done)) == len(done)
    assert catalan(line, "--checkpoint", tmp_path).out == catalan(line).out
    assert contents(tmp_path) == {}


@pytest.mark.parametrize("spare_bits", [16, 0, 40])
def test_a_checkpoint_of_a_formula_file_is_resumed(catalan, monkeypatch, tmp_path, spare_bits):
    """Never write this fixture anew. A trial that asks for other bits loses no work."""
    (path := tmp_path / "f.cfg").write_text(
        "{Formula : {Multiply : [{Pi : {}} "
        "{LinearCombination : [[1000 {Catalan : {}}] [-762 {Zeta3 : {}}]]} {Log : 3}]}}"
    )
    folder = shutil.copytree(FIXTURE.with_name("checkpoint-2") / "file", tmp_path / "copy")
    stored, loaded, read = entries(files(folder)), [], chunk_file.read
    monkeypatch.setattr(trial, "_SPARE_BITS", spare_bits)
    monkeypatch.setattr(
        chunk_file, "read", lambda file, entry: loaded.append(entry) or read(file, entry)
    )
    found = catalan("1000 --formula", path, "--checkpoint", folder).out
    assert found == catalan("1000 -e pi*(1000*G-762*zeta(3))*log(3)").out
    assert sorted(loaded) == sorted(stored) and contents(folder) == {}


@pytest.mark.parametrize(
    ("name", "line"),
    [("merges", "compute 20000"), ("means", "compute 40000 --n 3"), ("sines", "40000 --chi 7.3")],
)
def test_a_checkpoint_of_later_steps_is_resumed(catalan, monkeypatch, tmp_path, name, line):
    """Never write this fixture anew."""
    folder = shutil.copytree(FIXTURE.with_name("checkpoint-2") / name, tmp_path / "copy")
    stored, loaded, read = entries(files(folder)), [], chunk_file.read
    monkeypatch.setattr(
        chunk_file, "read", lambda file, entry: loaded.append(entry) or read(file, entry)
    )
    out = catalan(line, "--checkpoint", folder).out
    assert out == (
        catalan(line).out if name == "sines" else catalan_digits(int(line.split()[1])) + "\n"
    )
    assert sorted(loaded) == sorted(stored) and contents(folder) == {}


def test_a_kill_during_a_merge_loses_only_that(catalan, computed, tmp_path):
    stall = f"""{MANY_CHUNKS}
import itertools, threading
from catalancli.series.folding import Fold
merged, calls = Fold.merged, itertools.count()
Fold.merged = lambda *arguments: merged(*arguments) if next(calls) < 9 else threading.Event().wait()
"""
    with program(JOB, tmp_path, "--threads=2", prelude=stall) as run:
        # One merge of ten chunks, and the fourteen others, which ran ahead.
        # On Windows the run could not remove a file that this test has open.
        def is_settled():
            before = files(tmp_path)
            time.sleep(0.5)
            return len(before) == 15 and files(tmp_path) == before

        wait_until(lambda: is_settled() and len(stored_terms(files(tmp_path))) > 8800, run)
    assert right(catalan(JOB, tmp_path)) and not computed


def test_a_file_that_vanishes_after_the_start_is_redone(
    catalan, many_chunks, monkeypatch, tmp_path
):
    crash_after(9, STEP_JOBS["series"], tmp_path, monkeypatch, catalan)
    start = Checkpoint.start

    def robbed(self, abort):
        for path in files(tmp_path):
            path.unlink()
        start(self, abort)

    monkeypatch.setattr(Checkpoint, "start", robbed)
    outcome = catalan(JOB, tmp_path)
    assert right(outcome) and "cannot read" in outcome.err


def test_steps_without_a_name_do_not_keep_the_files_of_their_inputs(tmp_path):
    first = Step(lambda: 3, name="first")
    last = Step(max, Step(abs, first), Step(neg, first), name="last")
    with result_at(Workplace(1, str(tmp_path)), lambda at: Engine(at).result(last)) as x:
        assert x == 3 and len(files(tmp_path)) == 1


def test_the_items_of_a_sum_keep_their_order():
    """Checkpoints name them by position. A change of this order needs new names for the steps."""
    characters = [KroneckerSymbol(d) for d in range(-500, 0) if is_fundamental(d)]
    characters += [
        ConreyCharacter(q, n) for q in range(3, 60) for n in range(2, q) if gcd(n, q) == 1
    ]
    items = [list(chi.values()) for chi in characters]
    items += [PairsOfResidues(chi).weighted() for chi in characters if chi.odd]
    sums = (SineSum(1, mpq(a, q), step) for q in range(5, 80) for a in (1, 2) for step in (1, 2))
    items += [ByPairs(total).arguments() for total in sums]
    text = json.dumps(items, default=int)
    assert zlib.crc32(text.encode()) == 4216167246
