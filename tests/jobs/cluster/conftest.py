import copy
from contextlib import ExitStack

import pytest
from clusters import Cluster
from processes import wait_until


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
    pytest.importorskip("psutil").Process(shared.scheduler.pid).resume()
    with shared.client() as client:
        wait_until(lambda: not client.nthreads())


@pytest.fixture(scope="module")
def healthy(tmp_path_factory):
    with ExitStack() as stack:
        cluster = Cluster(tmp_path_factory.mktemp("cluster"), stack)
        cluster.add_worker(threads=2)
        yield cluster
