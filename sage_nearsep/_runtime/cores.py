"""How many processes or threads the package may run at a time."""

import contextlib
import math
import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_GROUPS = Path("/sys/fs/cgroup")
_OWN_GROUPS = Path("/proc/self/cgroup")


def _folders() -> Iterator[Path]:
    """Yield the folders of Linux's control groups that may limit this process's time."""
    try:
        lines = _OWN_GROUPS.read_text().splitlines()
    except OSError:  # this is not Linux
        return
    for line in lines:
        _, controllers, name = line.split(":", 2)
        if controllers == "" or "cpu" in controllers.split(","):
            own = Path(name.lstrip("/"))
            yield from (_GROUPS / controllers / group for group in (own, *own.parents))


def _share(folder: Path) -> float:
    """Return the number of cores that one group may keep busy."""
    for names in ["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]:
        with contextlib.suppress(OSError):  # each version of the groups has only its own files
            quota, period = " ".join((folder / name).read_text() for name in names).split()
            return int(quota) / int(period) if quota.isdigit() else math.inf
    return math.inf


@cache
def _quota() -> float:
    return min(map(_share, _folders()), default=math.inf)


def cores() -> int:
    """Return the number of cores that this process may use, within a container's quota."""
    has_affinity = hasattr(os, "sched_getaffinity")
    count = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    return max(math.ceil(min(count, _quota())), 1)


def threads() -> int:
    """The same within SAGE_NUM_THREADS. As in Sage, only a positive integer is a limit."""
    wish = os.environ.get("SAGE_NUM_THREADS", "").strip()
    return min(cores(), int(wish)) if wish.isdecimal() and int(wish) else cores()
