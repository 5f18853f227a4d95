"""Cores are counted by affinity and by the quotas of control groups, laid out as Linux does."""

import pytest

from taktline.solver import cores
from taktline.solver.cores import usable_cores


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Lays out 64 cores, the process's groups, one mount of them, and the files in that mount."""
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(cores, "PROCESS", tmp_path)

    def lay_out(groups, files, system="cgroup2 cgroup2 rw", root="/"):
        mount = tmp_path / "control groups"
        folder = str(mount).replace(" ", r"\040")
        (tmp_path / "cgroup").write_text(f"{groups}\n")
        (tmp_path / "mountinfo").write_text(
            "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
            f"30 22 0:26 {root} {folder} rw shared:4 - {system}\n"
        )
        for name, text in files.items():
            (mount / name).parent.mkdir(parents=True, exist_ok=True)
            (mount / name).write_text(f"{text}\n")

    return lay_out


@pytest.mark.parametrize(
    ("quota", "count"),
    [
        ("100000 100000", 1),
        ("5000 100000", 1),
        ("150000 100000", 2),
        ("200000 50000", 4),
        ("9900000 100000", 64),
        ("max 100000", 64),
        ("", 64),
        ("100000 0", 64),
    ],
)
def test_a_quota_is_rounded_up_to_whole_cores(machine, quota, count):
    machine("0::/", {"cpu.max": quota})
    assert usable_cores() == count


def test_the_least_quota_above_the_process_holds(machine):
    quotas = {"pods": "800000", "pods/a:1": "300000", "pods/a:1/app": "max", "pods/b": "100000"}
    machine("0::/pods/a:1/app", {f"{at}/cpu.max": f"{us} 100000" for at, us in quotas.items()})
    assert usable_cores() == 3


@pytest.mark.parametrize(("quota", "count"), [(250_000, 3), (-1, 64)])
@pytest.mark.parametrize(("root", "folder"), [("/", "docker/1f"), ("/docker/1f", ".")])
def test_version_1_as_a_host_and_a_container_mount_it(machine, root, folder, quota, count):
    files = {f"{folder}/cpu.cfs_quota_us": quota, f"{folder}/cpu.cfs_period_us": 100_000}
    groups = "5:cpu,cpuacct:/docker/1f\n4:cpuset:/other\n0::/"
    machine(groups, files, "cgroup cgroup rw,cpu,cpuacct", root)
    assert usable_cores() == count


@pytest.mark.parametrize(("group", "root"), [("/mine", "/theirs"), ("/../mine", "/")])
def test_the_quota_of_another_group_does_not_count(machine, group, root):
    machine(f"0::{group}", {"cpu.max": "100000 100000"}, root=root)
    assert usable_cores() == 64


@pytest.mark.parametrize(("counted", "count"), [(6, 6), (None, 1)])
def test_windows_and_macos_have_neither_affinity_nor_groups(machine, monkeypatch, counted, count):
    monkeypatch.delattr("os.sched_getaffinity")
    monkeypatch.setattr("os.cpu_count", lambda: counted)
    assert usable_cores() == count
