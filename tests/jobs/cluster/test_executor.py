"""Real Dask clusters, which listen on the loopback interface alone."""

import copy
import json
import signal
import socket
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from oracles import catalan_digits
from processes import MANY_CHUNKS, program, python, wait_until

import catalancli
from catalancli.jobs.cluster import dask_client
from catalancli.jobs.cluster import executor as cluster_module
from catalancli.jobs.workplace import Workplace
from catalancli.series import runner
from catalancli.series.meter import Meter
from catalancli.series.plan import Chunk
from catalancli.values.catalan.constant import PILEHROOD

distributed = pytest.importorskip("distributed")

JOB = "compute --digits 20k --scheduler"
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

WITHOUT_THE_PROGRAM = "import sys; sys.modules['catalancli'] = None"
ANOTHER_VERSION = "import catalancli.version; catalancli.version.__version__ = '0.0.7'"

# A worker that notes each batch in a diary, and stalls after so many.
WATCHED = """
import pathlib, time, catalancli.series.runner as runner
diary, evaluate = pathlib.Path({diary!r}), runner.evaluate_batch
def watched(batch):
    with diary.open("a") as file:
        print(batch[0].start, file=file)
    while len(diary.read_text().split()) > {free}:
        time.sleep(1)
    return evaluate(batch)
runner.evaluate_batch = watched
"""


class Cluster:
    def __init__(self, folder, stack):
        self.folder, self.stack = folder, stack
        card = folder / "scheduler.json"
        self.scheduler = self.start(
            WITHOUT_THE_PROGRAM, "scheduler", "--port", 0, "--scheduler-file", card
        )
        wait_until(lambda: card.exists() and card.read_text().endswith("}"), self.scheduler)
        self.address = json.loads(card.read_text())["address"]

    def start(self, prelude, role, *options):
        code = f"{prelude}\nfrom distributed.cli.dask_{role} import main; main()"
        quiet = {"log": subprocess.DEVNULL, "DASK_TEMPORARY_DIRECTORY": str(self.folder)}
        return self.stack.enter_context(python(code, *LOOPBACK, *options, **quiet))

    def client(self):
        return distributed.Client(self.address, set_as_default=False)

    def add_worker(self, prelude="", threads=1):
        with self.client() as client:
            before = client.nthreads().keys()
            options = (self.address, "--no-nanny", "--nthreads", threads)
            worker = self.start(prelude, "worker", *options)
            wait_until(lambda: client.nthreads().keys() - before, worker)
        return worker

    def add_watched_worker(self, name, free):
        """It stalls after `free` batches."""
        (diary := self.folder / name).touch()
        return self.add_worker(WATCHED.format(diary=str(diary), free=free))

    def diary(self, name):
        return (self.folder / name).read_text().split()


@pytest.fixture
def doomed(tmp_path):
    """A scheduler of the test's own."""
    with ExitStack() as stack:
        yield Cluster(tmp_path, stack)


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with ExitStack() as stack:
        yield Cluster(tmp_path_factory.mktemp("cluster"), stack)


@pytest.fixture
def cluster(shared, tmp_path):
    """A scheduler without workers, and without those of the test afterwards."""
    cluster = copy.copy(shared)
    cluster.folder = tmp_path
    with ExitStack() as cluster.stack:
        yield cluster
    shared.scheduler.send_signal(signal.SIGCONT)
    with shared.client() as client:
        wait_until(lambda: not client.nthreads())


@pytest.fixture(scope="module")
def healthy(tmp_path_factory):
    with ExitStack() as stack:
        cluster = Cluster(tmp_path_factory.mktemp("cluster"), stack)
        cluster.add_worker(threads=2)
        yield cluster


@pytest.fixture
def nothing_local(monkeypatch):
    monkeypatch.setattr(Chunk, "evaluate", None)


@pytest.fixture
def closed_port():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{reserved.getsockname()[1]}"


def assert_refused(run, *words):
    out, err = run.communicate(timeout=60)
    assert (run.returncode, out) == (3, "") and err.count("\n") == 1, err
    assert all(word in err for word in words), err


@pytest.mark.parametrize(("places", "method"), [(20, "auto"), (200_000, "auto"), (30_000, "lucas")])
def test_a_cluster_gives_the_right_digits(catalan, healthy, nothing_local, places, method):
    outcome = catalan(f"compute --digits {places} --method {method} --scheduler", healthy.address)
    assert outcome == (0, catalan_digits(places) + "\n", "")


def test_a_formula_file_runs_on_a_cluster(catalan, healthy, monkeypatch, tmp_path):
    (path := tmp_path / "g.cfg").write_text(catalan("formula --method zuniga --format cfg").out)
    evaluate = Chunk.evaluate

    def only_the_trial(chunk):
        assert chunk.stop < 1000
        return evaluate(chunk)

    monkeypatch.setattr(Chunk, "evaluate", only_the_trial)
    outcome = catalan(f"compute --digits 30000 --formula {path} --scheduler", healthy.address)
    assert outcome == (0, catalan_digits(30_000) + "\n", "")


def test_a_table_is_the_same_as_on_one_machine(catalan, healthy, monkeypatch, tmp_path):
    local = catalan(line := "table --modulus 13 --digits 2000")
    monkeypatch.setattr(Chunk, "evaluate", None)
    assert local.code == 0
    assert catalan(line, "--scheduler", healthy.address, "--checkpoint", tmp_path) == local


@pytest.mark.parametrize(
    "line", ["30 --chi 1000003.2 --verify", "table 1009 -d 9", "table --discriminants -99..99"]
)
def test_work_in_python_goes_to_the_cluster_too(catalan, healthy, monkeypatch, line):
    local = catalan(line)
    for step in ("dirichlet.theta.gaussian", "trigamma.tabulation.summed_trigammas"):
        monkeypatch.setattr(f"catalancli.values.{step}", None)
    monkeypatch.setattr(Chunk, "evaluate", None)
    assert local.code == 0 and catalan(line, "--scheduler", healthy.address) == local


def test_workers_lend_their_cores_and_keep_no_results(healthy):
    cores_of_a_task = "__import__('catalancli').arithmetic.cores.current().count"

    def work(runner):
        assert runner.window == 3
        for _ in runner.run([Chunk(PILEHROOD.series, 1, 9000)] * 5):
            pass
        with healthy.client() as client:
            wait_until(lambda: not any(client.has_what().values()))
        return runner.executor.submit(eval, cores_of_a_task, {}).result()

    assert Workplace(1, scheduler=healthy.address).run(work, Meter(1)) == 2


def test_a_killed_worker_costs_only_its_chunk(cluster):
    victim = cluster.add_watched_worker("victim", free=1)
    with program(JOB, cluster.address, prelude=MANY_CHUNKS) as run:
        wait_until(lambda: len(cluster.diary("victim")) == 2, run)
        cluster.add_watched_worker("survivor", free=1000)
        victim.kill()
        assert run.communicate(timeout=120) == (catalan_digits(20_000) + "\n", "")
    batches = Counter(cluster.diary("victim") + cluster.diary("survivor"))
    assert [start for start, times in batches.items() if times > 1] == cluster.diary("victim")[1:]


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGSTOP], ids=signal.strsignal)
def test_a_lost_scheduler_is_reported_and_the_checkpoint_resumes(catalan, request, how):
    cluster = request.getfixturevalue("cluster" if how == signal.SIGSTOP else "doomed")
    cluster.add_watched_worker("worker", free=2)
    folder = cluster.folder / "saved"
    impatient = f"{MANY_CHUNKS}import catalancli.jobs.cluster.executor as c; c.PATIENCE_SECONDS = 2"
    with program(JOB, cluster.address, "--checkpoint", folder, prelude=impatient) as run:
        wait_until(lambda: len(list(folder.glob("*.chunks"))) == 2, run)
        cluster.scheduler.send_signal(how)
        assert_refused(run, "lost the Dask scheduler", cluster.address)
    code, out, err = catalan("compute --digits 20k --checkpoint", folder)
    assert (code, out) == (0, catalan_digits(20_000) + "\n") and "resuming" in err


def test_ctrl_c_does_not_wait_for_the_cluster(cluster):
    cluster.add_watched_worker("worker", free=0)
    with program(JOB, cluster.address, prelude=MANY_CHUNKS) as run:
        wait_until(lambda: cluster.diary("worker"), run)
        cluster.scheduler.send_signal(signal.SIGSTOP)
        run.send_signal(signal.SIGINT)
        out, err = run.communicate(timeout=cluster_module.PATIENCE_SECONDS - 1)
    assert (run.returncode, out, err.strip()) == (130, "", "")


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


def test_a_cluster_without_workers_is_refused_at_first_or_later(catalan, cluster, monkeypatch):
    monkeypatch.setattr(cluster_module, "PATIENCE_SECONDS", 1.5)
    refusal = catalan(JOB, cluster.address)
    assert refusal.code == 3 and "has no workers" in refusal.err
    worker = cluster.add_watched_worker("worker", free=0)
    with ThreadPoolExecutor() as background:
        background.submit(lambda: (wait_until(lambda: cluster.diary("worker")), worker.kill()))
        assert catalan(JOB, cluster.address) == refusal


def test_a_scheduler_out_of_reach_is_one_line(closed_port):
    impatient = "import catalancli.jobs.cluster.dask_client as client; client.CONNECT_SECONDS = 0.5"
    with program("compute --scheduler", closed_port, prelude=impatient) as run:
        assert_refused(run, "cannot reach", closed_port)


def test_a_port_that_never_answers_is_out_of_reach(monkeypatch):
    monkeypatch.setattr(dask_client, "CONNECT_SECONDS", 0.3)
    with (
        socket.create_server(("127.0.0.1", 0)) as mute,
        pytest.raises(catalancli.CannotRunError, match="no answer"),
    ):
        catalancli.compute(scheduler=f"127.0.0.1:{mute.getsockname()[1]}")


def test_a_missing_extra_is_named(catalan, monkeypatch, closed_port):
    monkeypatch.setitem(sys.modules, "distributed", None)
    code, _, err = catalan("compute --scheduler", closed_port)
    assert code == 3 and "catalancli[cluster]" in err


@pytest.mark.parametrize(
    "address", ["", "127.0.0.1", "tcp://127.0.0.1:x", "127.0.0.1:70000", "nonsense://127.0.0.1:0"]
)
def test_a_malformed_address_is_bad_usage(address):
    with pytest.raises(catalancli.InputError, match="tcp://HOST:8786"):
        dask_client.check_address(address)


def test_a_wide_window_narrows_to_fit_the_memory(monkeypatch):
    chunk, started = Chunk(PILEHROOD.series, 1, 20_000), []
    monkeypatch.setattr(runner, "evaluate_batch", lambda batch: [None])

    class Counting(ThreadPoolExecutor):
        def submit(self, *call):
            started.append(call)
            return super().submit(*call)

    with Counting() as executor:
        blocks = runner.Runner(executor, 50, memory=4 * 3 * chunk.bits() / 8).run([chunk] * 20)
        ahead = [len(started) - done for done, _ in enumerate(blocks, 1)]
    assert len(ahead) == 20 and max(ahead) == 4
