import shutil
from pathlib import Path

import pytest
from clusters import JOB, WITHOUT_THE_PROGRAM, assert_refused, evaluated, run_at
from gmpy2 import mpz
from oracles import catalan_digits
from processes import MANY_CHUNKS, needs_posix, program, wait_until

import catalancli
from catalancli.jobs.cluster.worker import _sources
from catalancli.series.engine import Engine
from catalancli.values.catalan.constant import PILEHROOD

pytest.importorskip("distributed")

ANOTHER_VERSION = "import catalancli.version; catalancli.version.__version__ = '0.0.7'"


def test_workers_lend_their_cores_and_keep_no_results(healthy):
    cores_of_a_task = "__import__('catalancli').scheduling.cores.current().threads"

    def work(scheduler):
        assert scheduler.cluster.places == 3
        Engine(scheduler).sum(PILEHROOD.series, 100_000)
        with healthy.client() as client:
            wait_until(lambda: not any(client.has_what().values()))
        return evaluated(scheduler, cores_of_a_task)

    assert run_at(healthy, work) == 2


def test_no_bytecode_reaches_a_worker(catalan, cluster):
    """That of another version of Python would crash it."""
    cluster.add_worker("import cloudpickle.cloudpickle as c; c._make_function = None")
    assert catalan(JOB, cluster.address) == (0, catalan_digits(20_000) + "\n", "")


def test_a_worker_with_other_code_of_the_same_version_is_named(catalan, cluster, tmp_path):
    shutil.copytree(Path(catalancli.__file__).parent, tmp_path / "copy" / "catalancli")
    with (tmp_path / "copy" / "catalancli" / "costs.py").open("a") as file:
        file.write("CHUNK *= 2\n")
    cluster.add_worker(f"import sys; sys.path.insert(0, {str(tmp_path / 'copy')!r})")
    code, _, err = catalan(JOB, cluster.address)
    assert code == 3 and f"it has catalancli {catalancli.__version__}+" in err


def test_an_idle_worker_gives_its_scratch_memory_back(healthy):
    resident = "__import__('psutil').Process().memory_info().rss"
    product = "__import__('catalancli').arithmetic.backend.multiply(x := mpz(3) << 10**8, x) > 0"

    def work(scheduler):
        before = evaluated(scheduler, resident)
        assert evaluated(scheduler, product, mpz=mpz)
        return evaluated(scheduler, resident) - before

    assert run_at(healthy, work) < 50e6


def test_a_worker_without_the_program_is_named(catalan, cluster):
    cluster.add_worker(WITHOUT_THE_PROGRAM)
    code, out, err = catalan(JOB, cluster.address)
    assert (code, out) == (3, "")
    assert "the worker at tcp://127.0.0.1:" in err and "No module named" in err


def test_a_late_worker_of_another_version_is_named(cluster):
    first = cluster.add_watched_worker("worker", free=0)
    with program(JOB, cluster.address, prelude=MANY_CHUNKS) as run:
        wait_until(lambda: cluster.diary("worker"), run)
        cluster.add_worker(ANOTHER_VERSION)
        first.kill()
        assert_refused(run, "the worker at tcp://127.0.0.1:", "it has catalancli 0.0.7")


@needs_posix("symbolic links without a privilege")
def test_an_editors_lock_is_no_source(tmp_path):
    (tmp_path / "a.py").write_text("a")
    (tmp_path / ".#a.py").symlink_to("someone@somewhere.1")
    assert list(_sources(tmp_path)) == [b"a"]
