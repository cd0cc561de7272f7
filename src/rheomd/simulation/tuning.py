"""Choices that affect speed. They follow from the settings and never from the clock, so runs repeat."""

import math
import os

from rheomd.checks import whole

MOST_THREADS = 1024
_LEAST_PARTICLES_PER_THREAD = 1024
_PAIRS_PER_BLOCK = 3e8
_MOST_STEPS_PER_BLOCK = 20_000


def expected_neighbours(cutoff: float, density: float) -> float:
    return 4.2 * density * (1.3 * cutoff) ** 3


def skin(cutoff: float, density: float, thermal_step: float) -> float:
    """How far the neighbour list reaches past the cutoff, where `thermal_step` is dt sqrt(T / m)."""
    if "SKIN" in os.environ:
        return float(os.environ["SKIN"])
    return 0.4 * cutoff if cutoff < 1.5 else 0.3


def team_size(threads: int | None, particles: int) -> int:
    """At most `threads`, by default every core that this process may use; one for a small system."""
    if threads is None:
        threads = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    else:
        threads = whole("threads", threads, 1, MOST_THREADS)
    return max(1, min(threads, particles // _LEAST_PARTICLES_PER_THREAD))


def steps_per_block(particles: int, cutoff: float, density: float) -> int:
    """A fraction of a second of work, so that progress shows and signals are answered."""
    work = particles * (expected_neighbours(cutoff, density) + 10)
    return min(math.ceil(_PAIRS_PER_BLOCK / work), _MOST_STEPS_PER_BLOCK)
