"""This machine's cores, and how many particles it can hold."""

import contextlib
import math
import os
from pathlib import Path

from rheomd.errors import InputError

MAX_PARTICLES = 100_000_000

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def memory_bytes() -> float:
    """The machine's memory, or its container's share; infinity where neither can be found."""
    limits = [math.inf]
    with contextlib.suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for path in _CONTAINER_LIMITS:
        with contextlib.suppress(ValueError, OSError):
            limits.append(int(Path(path).read_text()))
    return min(limit for limit in limits if limit > 0)


def require_memory(particles: int, bytes_each: float) -> None:
    """Refuse a number of particles that cannot fit, before anything is allocated."""
    if particles > MAX_PARTICLES:
        raise InputError(
            f"{particles:,} particles are more than memory can hold: the limit is {MAX_PARTICLES:,}."
        )
    memory = memory_bytes()
    if particles * bytes_each > memory:
        raise InputError(
            f"{particles:,} particles need about {particles * bytes_each / 1e9:.3g} GB of memory, and this "
            f"machine has {memory / 1e9:.3g} GB. Use at most {int(memory / bytes_each):,} particles."
        )
