import socket
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest
from clusters import assert_refused
from oracles import catalan_digits
from processes import program, wait_until

import catalancli
from catalancli.jobs.cluster import dask_client

pytest.importorskip("distributed")


@pytest.fixture
def closed_port():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{reserved.getsockname()[1]}"


def test_a_dry_run_does_without_its_cluster(catalan, monkeypatch, closed_port):
    monkeypatch.setattr(dask_client, "CONNECT_SECONDS", 0.3)
    code, out, _ = catalan("1M --dry-run --scheduler", closed_port)
    assert code == 0 and "no worker was reached" in out


def test_what_other_clients_print_stays_out_of_our_output(cluster):
    cluster.add_watched_worker("worker", free=0)
    with program("compute 50 --scheduler", cluster.address) as run, cluster.client() as other:
        wait_until(lambda: cluster.diary("worker"), run)
        other.unsubscribe_topic("print")
        other.log_event("print", {"args": ("hello",), "file": 1})
        wait_until(lambda: other.get_events("print"))
        while run.poll() is None:
            (cluster.folder / "worker").write_text("")
            time.sleep(0.05)
        assert run.communicate(timeout=60) == (catalan_digits(50) + "\n", "")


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


def test_the_callers_filters_of_warnings_are_left_alone(monkeypatch):
    monkeypatch.setattr(dask_client, "CONNECT_SECONDS", 1)
    with socket.create_server(("127.0.0.1", 0)) as mute, ThreadPoolExecutor() as background:
        background.submit(catalancli.compute, scheduler=f"127.0.0.1:{mute.getsockname()[1]}")
        with mute.accept()[0]:
            warnings.filterwarnings("error", "the caller's")
            chosen = warnings.filters[0]
            background.shutdown()
    assert chosen in warnings.filters
