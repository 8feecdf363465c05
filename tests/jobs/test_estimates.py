import pytest

import catalancli
from catalancli.jobs import machine

SIXTEEN_GB = machine.Limit(16e9, "RAM")


@pytest.mark.parametrize("value", [{}, {"kronecker": -3}, {"kronecker": -7}, {"n": 1}])
def test_a_billion_places_are_stated_to_fit_a_machine_of_16_gb(value, monkeypatch):
    monkeypatch.setattr("catalancli.jobs.refusals.available_memory", lambda threads: SIXTEEN_GB)
    assert 4e9 < catalancli.estimate("1b", threads=2, **value).memory < 12e9
