"""Extraction against FLINT's G, and how it retries, resumes and stops."""

import random
import re
from itertools import count, islice, pairwise

import pytest
from oracles import catalan_digits
from processes import press_ctrl_c, program, wait_until

import catalancli
from catalancli.jobs import extraction
from catalancli.jobs.extraction import MAX_POSITION, ExtractionJob
from catalancli.jobs.workplace import Workplace
from catalancli.scheduling.scheduler import Scheduler
from catalancli.values.catalan.extraction import Window


@pytest.fixture(scope="module")
def places():
    return catalan_digits(100_000, 16)[2:]


@pytest.fixture
def summed(monkeypatch):
    """The terms and the bits of each step that runs."""
    calls, usual = [], extraction.low_bits
    monkeypatch.setattr(extraction, "low_bits", lambda *call: calls.append(call) or usual(*call))
    return calls


def test_every_place_up_to_200(backend, places):
    for position in range(1, 201):
        size = min(position, 1 + position * 7 % 32)
        assert catalancli.extract(position, size).value == places[position - size : position]


def test_random_later_places(places):
    rng = random.Random(21)
    for _ in range(30):
        position, size = rng.randint(201, len(places)), rng.randint(1, 32)
        assert catalancli.extract(position, size).value == places[position - size : position]


def test_on_threads():
    assert catalancli.extract(8304821, 32, threads=3).value == "4db0b67d23915acca941fb297b58ecba"


def test_helper_processes_share_the_plain_sum(places, monkeypatch, tmp_path):
    monkeypatch.setenv("CATALAN_BACKEND", "gmpy2")
    assert catalancli.extract(30_000, threads=2, checkpoint=tmp_path).value == places[29_984:30_000]


@pytest.mark.parametrize("run", ["fff", "000"])
def test_a_run_after_the_places_takes_more_bits(places, summed, monkeypatch, run):
    monkeypatch.setattr(extraction, "SPARE_BITS", 0)
    for found in islice(re.finditer(run, places), 4):
        position = found.start()
        summed.clear()
        assert catalancli.extract(position).value == places[position - 16 : position]
        assert len({bits for _, bits in summed}) == 2


def test_too_few_guard_bits_never_give_wrong_places(places, monkeypatch):
    monkeypatch.setattr(extraction, "SPARE_BITS", -8)
    for position in range(300, 330):
        assert catalancli.extract(position, 4).value == places[position - 4 : position]


@pytest.mark.parametrize("steps", [1, 2, 37])
def test_a_checkpoint_resumes_anywhere(places, summed, monkeypatch, tmp_path, steps):
    monkeypatch.setattr(extraction, "_SECONDS_BETWEEN_SAVES", 0)
    monkeypatch.setattr("catalancli.jobs.workplace._LAST_WRITES_SECONDS", None)
    usual, calls = extraction.low_bits, count()
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(extraction, "_MOST_SECONDS", 1e-5)
        patch.setattr(extraction, "low_bits", lambda *x: 0 // (steps - next(calls)) + usual(*x))
        catalancli.extract(20_000, threads=1, checkpoint=tmp_path)
    assert len(list(tmp_path.glob("*.chunks"))) == 1
    monkeypatch.setattr(extraction, "_SECONDS_BETWEEN_SAVES", 60)
    found = catalancli.extract(20_000, threads=1, checkpoint=tmp_path)
    assert found.value == places[19_984:20_000]
    assert sum(len(x.numbers) * len(x.weights) for x, _ in summed) == found.terms
    assert not list(tmp_path.glob("*.chunks"))


def test_a_failed_output_loses_no_work(places, summed, tmp_path):
    with pytest.raises(OSError), open(__file__) as unwritable:
        catalancli.extract(5000, threads=1, checkpoint=tmp_path, output=unwritable)
    summed.clear()
    assert catalancli.extract(5000, checkpoint=tmp_path).value == places[4984:5000]
    assert not summed


def test_what_a_checkpoint_counts_never_changes():
    sums = Window(4000, 96).sums
    assert sum(i * n for i, n in enumerate(n for x in sums for n in x.numbers)) == 8589034591
    assert sum(i * x.scale * sum(x.weights.values()) for i, x in enumerate(sums)) == 41579256


def test_steps_are_made_one_by_one_and_are_short():
    job = ExtractionJob(MAX_POSITION, 16, Workplace(1))
    steps = list(islice(job._steps(job._window(job.precision), 5, Scheduler()), 100))
    assert steps[0].start == 5 and all(a.stop == b.start for a, b in pairwise(steps))
    assert all(9 < step.work.seconds < 11 for step in steps)


def test_an_interrupt_leaves_one_small_total(tmp_path):
    prelude = "import catalancli.jobs.extraction as x; x._MOST_SECONDS = 0.02"
    prelude += "; x._SECONDS_BETWEEN_SAVES = 0"
    for resumes in (False, True):
        before = set(tmp_path.glob("*.chunks"))
        with program("extract 1e10 --threads 2 --checkpoint", tmp_path, prelude=prelude) as run:
            wait_until(lambda known=before: set(tmp_path.glob("*.chunks")) - known, run)
            press_ctrl_c(run)
            out, err = run.communicate(timeout=60)
        assert (run.returncode, out, "resuming" in err) == (130, "", resumes)
        assert 1 <= len(list(tmp_path.glob("*.chunks"))) <= 3
