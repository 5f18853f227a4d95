"""Counts the cores that this process can keep busy.

loky's `cpu_count` reads only the quota of the topmost control group. It misses systemd's `CPUQuota`
and that of a pod which shares its host's groups, and would start a thread for each of the host's
cores there.
"""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

from taktline.model.options import MOST_THREADS, Options

PROCESS = Path("/proc/self")
"""Where Linux says which control groups the process is in, and where they are mounted."""


def usable_cores() -> int:
    """The cores that the process may run on, or fewer if a control group has a quota of CPU time.

    A container often sees all of its host's cores. A part of a core counts as one, so that a quota
    of 1.5 can be used up.
    """
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *filter(None, map(_quota, _control_groups()))])


def _control_groups() -> Iterator[Path]:
    """The folders of the process's group and of those above it, whose quotas hold for it too."""
    groups = {}
    for row in _rows(PROCESS / "cgroup"):
        controllers, _, group = row.partition(":")[2].partition(":")
        if not controllers:
            groups["cgroup2"] = PurePosixPath(group)
        elif "cpu" in controllers.split(","):
            groups["cgroup"] = PurePosixPath(group)
    for version, root, folder in _mounts():
        own = groups.get(version)
        # A mount shows the groups from its root down, and the process may be in none of them.
        if own and own.is_relative_to(root) and ".." not in own.parts:
            below = own.relative_to(root)
            yield from (folder / level for level in (below, *below.parents))


def _mounts() -> Iterator[tuple[str, str, Path]]:
    """The type, the topmost group and the folder of each mount that may hold CPU quotas."""
    for row in _rows(PROCESS / "mountinfo"):
        mount, _, system = row.partition(" - ")
        match mount.split(" "), system.split(" "):
            case [_, _, _, root, folder, *_], [kind, _, options] if kind == "cgroup2" or (
                kind == "cgroup" and "cpu" in options.split(",")
            ):
                yield kind, _unescaped(root), Path(_unescaped(folder))


def _unescaped(path: str) -> str:
    """The table of mounts has a space or a backslash as three octal digits."""
    return re.sub(r"\\([0-7]{3})", lambda digits: chr(int(digits[1], 8)), path)


def _quota(group: Path) -> int | None:
    """The group's quota in cores. Without one, version 2 says "max" and version 1 says -1."""
    rows = _rows(group / "cpu.max") or [
        *_rows(group / "cpu.cfs_quota_us"),
        *_rows(group / "cpu.cfs_period_us"),
    ]
    with suppress(ValueError):
        time, period = map(int, " ".join(rows).split())
        if time > 0 and period > 0:
            return -(-time // period)
    return None


def _rows(path: Path) -> list[str]:
    try:
        return os.fsdecode(path.read_bytes()).splitlines()
    except OSError:
        return []


def thread_count(options: Options) -> int:
    """The threads that were asked for, or else one for each core."""
    return options.threads or min(usable_cores(), MOST_THREADS)
