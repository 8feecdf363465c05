import re
from importlib import metadata

import pytest

import catalancli
from catalancli.jobs import refusals

pytest.importorskip("distributed")


def test_estimates_count_the_workers(catalan, cluster, monkeypatch):
    cluster.add_worker(threads=16, memory="400MB")
    alone, helped = (
        catalancli.estimate("1M", threads=1, **way) for way in ({}, {"scheduler": cluster.address})
    )
    assert (helped.workers, helped.worker_threads, helped.refusal) == (1, 16, None)
    assert alone.workers is None and 80e6 < helped.worker_memory < 320e6
    long = catalancli.estimate("1M", kronecker=-1003, threads=1).seconds
    monkeypatch.setattr(refusals, "MAX_SECONDS", long / 4)
    assert "never finish" in str(catalancli.estimate("1M", kronecker=-1003, threads=1).refusal)
    assert not catalancli.estimate(
        "1M", kronecker=-1003, threads=1, scheduler=cluster.address
    ).refusal
    assert "cluster  1 worker, with" in catalan("1M --dry-run --scheduler", cluster.address).out
    code, _, err = catalan("30M --scheduler", cluster.address)
    assert code == 3 and "on each worker" in err and "320 MB" in err


def test_a_range_without_rows_has_an_estimate(healthy):
    found = catalancli.estimate_table(discriminants=(2, 3), scheduler=healthy.address)
    assert (found.workers, found.terms) == (1, 0) and 0 < found.seconds < 5


def test_we_ask_for_a_dask_that_lists_all_its_workers():
    (wanted,) = (x for x in metadata.requires("catalancli") if x.startswith("distributed"))
    assert tuple(map(int, re.findall(r"\d+", wanted))) >= (2025, 4)
