import os

import pytest

from portfolio.machine import available_cores, default_memory_limit

MB = 2**20
VERSION_2 = {
    "proc/self/cgroup": "0::/jobs/this\n",
    "sys/fs/cgroup/jobs/this/cpu.max": "max 100000\n",
    "sys/fs/cgroup/jobs/cpu.max": "350000 100000\n",
    "sys/fs/cgroup/jobs/this/memory.max": "max\n",
    "sys/fs/cgroup/jobs/memory.max": f"{300 * MB}\n",
    "sys/fs/cgroup/jobs/memory.stat": f"anon {100 * MB}\nfile {150 * MB}\n",
}
VERSION_1 = {
    "proc/self/cgroup": "4:memory:/docker/abc\n3:cpu,cpuacct:/docker/abc\n",
    "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "300000\n",
    "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
    "sys/fs/cgroup/memory/memory.limit_in_bytes": f"{300 * MB}\n",
    "sys/fs/cgroup/memory/memory.stat": f"total_rss {100 * MB}\n",
}


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2])
def test_container_limits_count(files, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert available_cores(tmp_path) == 3
    assert default_memory_limit(tmp_path) == 150  # three quarters of 300 less 100


def test_affinity_counts(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {2, 5}, raising=False)
    assert available_cores(tmp_path) == 2
