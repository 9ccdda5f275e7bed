"""What the operating system allows this process."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath


def cores(root: Path = Path("/")) -> int:
    """Those that it may run on, or fewer under the quota of a container or a service."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([count, *_quotas(root)])


def _quotas(root: Path) -> Iterator[int]:
    """Of this process's control group and of each one above it, in cgroup v2 or v1."""
    try:
        groups = os.fsdecode((root / "proc/self/cgroup").read_bytes()).splitlines()
    except OSError:
        return
    for _, controllers, group in (line.split(":", 2) for line in groups):
        if not controllers:
            top, files = root / "sys/fs/cgroup", ["cpu.max"]
        elif "cpu" in controllers.split(","):
            top, files = root / "sys/fs/cgroup/cpu", ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
        else:
            continue
        own = PurePosixPath(group.lstrip("/"))
        for level in (own, *own.parents):
            with suppress(OSError, ValueError):  # a level that is out of sight, or whose quota is "max"
                words = b" ".join((top / level / file).read_bytes() for file in files).split()
                quota_us, period_us = map(int, words)
                if quota_us > 0:
                    yield math.ceil(quota_us / period_us)
