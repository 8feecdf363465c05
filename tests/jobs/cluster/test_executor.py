"""Jobs on a cluster, and the cluster's failures."""

import pickle
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial

import pytest
from clusters import JOB, Cluster, assert_refused, evaluated, run_at
from gmpy2 import mpz
from oracles import catalan_digits
from processes import MANY_CHUNKS, press_ctrl_c, program, wait_until

import catalancli
from catalancli.arithmetic.ball import ONE, ZERO, WideBallError
from catalancli.arithmetic.newton import divide
from catalancli.jobs.cluster import executor as cluster_module
from catalancli.jobs.cluster.executor import ClusterExecutor
from catalancli.jobs.cluster.workers import described
from catalancli.scheduling.step import Step
from catalancli.series.engine import Engine
from catalancli.series.plan import Chunk

pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")


@pytest.fixture
def doomed(tmp_path):
    """A scheduler of the test's own."""
    with ExitStack() as stack:
        yield Cluster(tmp_path, stack)


@pytest.fixture
def nothing_local(monkeypatch):
    monkeypatch.setattr(Chunk, "evaluate", None)


@pytest.mark.parametrize(("places", "method"), [(20, "auto"), (200_000, "auto"), (30_000, "lucas")])
def test_a_cluster_gives_the_right_digits(catalan, healthy, nothing_local, places, method):
    outcome = catalan(f"compute --digits {places} --method {method} --scheduler", healthy.address)
    assert outcome == (0, catalan_digits(places) + "\n", "")


def test_an_extraction_runs_on_a_cluster(catalan, healthy, monkeypatch, tmp_path):
    monkeypatch.setattr("catalancli.arithmetic.quotients.plain_low_bits", None)
    outcome = catalan("extract 830483 --scheduler", healthy.address, "--checkpoint", tmp_path)
    assert outcome == (0, "c378eefb9f483c38\n", "")


def test_a_formula_file_runs_on_a_cluster(catalan, healthy, monkeypatch, tmp_path):
    (path := tmp_path / "g.cfg").write_text(
        catalan("formula --method zuniga --format cfg").out, "utf-8"
    )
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


@pytest.mark.parametrize("step", ["Chunk.evaluate", "Fold.merged"])
def test_a_killed_worker_costs_only_what_it_held(cluster, step):
    victim = cluster.add_watched_worker("victim", 3, step)
    with program(JOB, cluster.address, prelude=MANY_CHUNKS) as run:
        wait_until(lambda: len(cluster.diary("victim")) == 4, run)
        cluster.add_watched_worker("survivor", 1000, step)
        victim.kill()
        assert run.communicate(timeout=120) == (catalan_digits(20_000) + "\n", "")
    steps = Counter(cluster.diary("victim") + cluster.diary("survivor"))
    assert {start for start, times in steps.items() if times > 1} <= set(cluster.diary("victim"))
    assert len(steps) >= 23


@pytest.mark.parametrize("value", ["", "--n 1", "--n 2", "--kronecker -23", "--chi 13.3"])
def test_the_client_only_receives_a_ball(catalan, healthy, monkeypatch, value):
    local, fetch, received = catalan(line := f"compute 50k {value}"), ClusterExecutor.fetch, []
    monkeypatch.setattr(
        ClusterExecutor, "fetch", lambda *both: received.append(fetch(*both)) or received[-1]
    )
    # Nothing long is multiplied here, except by the conversion to digits.
    for module in ("ball.multiply", "complex_ball.sums_of_products"):
        monkeypatch.setattr(f"catalancli.arithmetic.{module}", only_short(module))
    monkeypatch.setattr("catalancli.series.splitting.sums_of_products", None)
    assert catalan(line, "--scheduler", healthy.address) == local
    assert len(received) == 1 and len(pickle.dumps(received)) < 50_000


def only_short(name):
    def multiply(a, b):
        assert name == "ball.multiply" and min(a.bit_length(), b.bit_length()) < 20_000
        return a * b

    return multiply


def test_three_workers_merge_in_a_tree(catalan, cluster, tmp_path):
    for name in "abc":
        cluster.add_watched_worker(name, 1000, "Fold.merged")
    outcome = catalan(
        "compute 100k --scheduler", cluster.address, "--checkpoint", tmp_path / "kept"
    )
    assert outcome == (0, catalan_digits(100_000) + "\n", "")
    # In a chain, every merge starts at another term.
    starts = [start for name in "abc" for start in cluster.diary(name)]
    assert len(set(starts)) < len(starts)


def test_a_wide_ball_on_a_worker_leads_to_another_attempt(healthy):
    def work(scheduler):
        with pytest.raises(WideBallError):
            Engine(scheduler).result(Step(partial(divide, ONE, ZERO, 64)))
        return Engine(scheduler).pi(64)

    assert run_at(healthy, work).magnitude() in (2, 3)


def test_a_paused_worker_is_named(catalan, cluster, monkeypatch):
    monkeypatch.setattr(cluster_module, "PATIENCE_SECONDS", 1.5)
    cluster.add_worker(memory="30MB")
    with cluster.client() as client:
        wait_until(lambda: described(client.scheduler_info())[0].is_stalled)
    code, _, err = catalan(JOB, cluster.address)
    assert code == 3 and "has paused the worker at tcp://127.0.0.1:" in err and "30 MB" in err
    cluster.add_worker()
    assert catalan(JOB, cluster.address).code == 0


@contextmanager
def busy_neighbour(cluster):
    """Another client, which always has tasks waiting."""
    stop = threading.Event()

    def keep_busy(client):
        waiting = [client.submit(time.sleep, 0.02, pure=False) for _ in range(6)]
        while not stop.is_set():
            waiting.append(client.submit(time.sleep, 0.02, pure=False))
            waiting.pop(0).result()

    with cluster.client() as client, ThreadPoolExecutor() as background:
        background.submit(keep_busy, client)
        try:
            yield client
        finally:
            stop.set()


def test_we_take_turns_with_a_busy_neighbour(cluster, tmp_path):
    cluster.add_worker()
    output = tmp_path / "g.txt"  # on Windows an unread pipe would fill up
    ours = "{x.priority[0] for x in dask_scheduler.tasks.values() if 'catalan' in str(x.key)}"
    with (
        busy_neighbour(cluster) as other,
        program(JOB, cluster.address, "-o", output, prelude=MANY_CHUNKS) as run,
    ):
        priorities, deadline = set(), time.monotonic() + 240
        while run.poll() is None and time.monotonic() < deadline:
            time.sleep(0.05)
            priorities |= other.run_on_scheduler(eval(f"lambda dask_scheduler: {ours}", {}))
        assert run.poll() == 0 and output.read_text() == catalan_digits(20_000) + "\n"
    assert priorities == {0}


def set_status(client, status):
    change = f"setattr(dask_worker, 'status', type(dask_worker.status).{status})"
    client.run(eval(f"lambda dask_worker: {change}", {}))


def test_a_paused_worker_with_only_the_tasks_of_others_is_no_matter(catalan, cluster, monkeypatch):
    monkeypatch.setattr(cluster_module, "PATIENCE_SECONDS", 1)
    cluster.add_worker()
    with cluster.client() as other:
        (paused,) = other.nthreads()
        held = [other.submit(time.sleep, 0.3, pure=False, workers=paused) for _ in range(50)]
        wait_until(lambda: other.processing()[paused])
        set_status(other, "paused")
        cluster.add_worker()
        wait_until(lambda: any(x.is_stalled for x in described(other.scheduler_info())))
        assert run_at(cluster, lambda at: evaluated(at, "sleep(3) or 7", sleep=time.sleep)) == 7
        assert not all(future.done() for future in held)


def test_a_long_input_goes_around_the_graph(healthy, recwarn):
    number = mpz(1) << 10**8

    def work(scheduler):
        return evaluated(scheduler, "x.bit_length()", x=number)

    assert run_at(healthy, work) == 10**8 + 1
    assert not [x for x in recwarn if "large graph" in str(x.message)]


def test_the_loss_of_a_long_input_is_named(cluster):
    worker = cluster.add_worker()

    def work(scheduler):
        return evaluated(scheduler, f"__import__('os').kill({worker.pid}, 9)", x=mpz(1) << 10**8)

    with pytest.raises(catalancli.CannotRunError, match="lost with a long input"):
        run_at(cluster, work)


@pytest.mark.parametrize("how", ["kill", "suspend"])
def test_a_lost_scheduler_is_reported_and_the_checkpoint_resumes(catalan, request, how):
    cluster = request.getfixturevalue("cluster" if how == "suspend" else "doomed")
    cluster.add_watched_worker("worker", free=2)
    folder = cluster.folder / "saved"
    impatient = f"{MANY_CHUNKS}import catalancli.jobs.cluster.executor as c; c.PATIENCE_SECONDS = 2"
    with program(JOB, cluster.address, "--checkpoint", folder, prelude=impatient) as run:
        wait_until(lambda: len(cluster.diary("worker")) == 3 and any(folder.glob("*.chunks")), run)
        getattr(psutil.Process(cluster.scheduler.pid), how)()
        assert_refused(run, "lost the Dask scheduler", cluster.address)
    code, out, err = catalan("compute --digits 20k --checkpoint", folder)
    assert (code, out) == (0, catalan_digits(20_000) + "\n") and "resuming" in err


def test_ctrl_c_does_not_wait_for_the_cluster(cluster):
    cluster.add_watched_worker("worker", free=0)
    with program(JOB, cluster.address, prelude=MANY_CHUNKS) as run:
        wait_until(lambda: cluster.diary("worker"), run)
        psutil.Process(cluster.scheduler.pid).suspend()
        press_ctrl_c(run)
        out, err = run.communicate(timeout=cluster_module.PATIENCE_SECONDS - 1)
    assert (run.returncode, out, err.strip()) == (130, "", "")


def test_a_cluster_without_workers_is_refused_at_first_or_later(catalan, cluster, monkeypatch):
    monkeypatch.setattr(cluster_module, "PATIENCE_SECONDS", 1.5)
    refusal = catalan(JOB, cluster.address)
    assert refusal.code == 3 and "has no workers" in refusal.err
    worker = cluster.add_watched_worker("worker", free=0)
    with ThreadPoolExecutor() as background:
        background.submit(lambda: (wait_until(lambda: cluster.diary("worker")), worker.kill()))
        assert catalan(JOB, cluster.address) == refusal


def test_a_worker_that_dies_while_it_is_sent_a_long_input_costs_nothing(cluster):
    fatal = "import distributed, os; distributed.Worker.update_data = lambda *a, **k: os._exit(1)"
    cluster.add_worker(fatal), cluster.add_worker()

    def work(scheduler):
        # The workers take turns at receiving.
        return [evaluated(scheduler, "x.bit_length()", x=mpz(1) << 10**7) for _ in range(2)]

    assert run_at(cluster, work) == [10**7 + 1] * 2


def test_a_long_input_that_no_worker_took_is_not_left_on_the_cluster(cluster, monkeypatch):
    monkeypatch.setattr(cluster_module, "PATIENCE_SECONDS", 1.5)
    cluster.add_worker()
    with cluster.client() as other:

        def work(scheduler):
            set_status(other, "paused")
            wait_until(lambda: described(other.scheduler_info())[0].is_stalled)
            return evaluated(scheduler, "x.bit_length()", x=mpz(1) << 10**7)

        with pytest.raises(catalancli.CannotRunError, match="has paused"):
            run_at(cluster, work)
        set_status(other, "running")
        time.sleep(1.5)
        assert not any(other.has_what().values())


def test_a_long_input_that_is_on_its_way_at_the_end_is_not_left_on_the_cluster(cluster):
    worker = cluster.add_worker()
    with cluster.client() as other:
        ours = ClusterExecutor(cluster.address, lambda workers: None, lambda error: None)
        psutil.Process(worker.pid).suspend()
        ours.start(abs, [mpz(1) << 10**7], 0, lambda outcome: None)
        time.sleep(0.7)
        ours.shutdown()
        time.sleep(0.3)
        psutil.Process(worker.pid).resume()
        time.sleep(1.5)
        assert not any(other.has_what().values())
