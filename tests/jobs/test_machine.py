import pytest

from catalancli.jobs import machine

CGROUPS = {
    "version 2": (
        "0::/a/b",
        {"a/memory.max": "100000000", "a/b/memory.max": "max", "a/cpu.max": "50 100"},
    ),
    "version 1": (
        "3:cpu,cpuacct:/a\n4:memory:/a",
        {
            "memory/a/memory.limit_in_bytes": "100000000",
            "cpu/a/cpu.cfs_quota_us": "50",
            "cpu/a/cpu.cfs_period_us": "100",
        },
    ),
}


@pytest.mark.parametrize("version", CGROUPS)
def test_cgroup_limits_are_honoured(catalan, tmp_path, monkeypatch, version):
    membership, files = CGROUPS[version]
    for name, text in {"self/cgroup": membership, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(machine, "_PROC", tmp_path)
    monkeypatch.setattr(machine, "_CGROUPS", tmp_path)
    outcome = catalan("compute --digits 1e8")
    assert outcome.code == 3 and "cgroup's limit leaves 100 MB" in outcome.err
    assert machine.default_threads() == 1
