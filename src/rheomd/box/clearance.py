"""How large a box must be for its particles to stay clear of their own images."""

import math

_KEEP_AN_EDGE = ("lees-edwards", "closed", "tuned-kr", "kr")
_FELT_SPACINGS = 6.0


def fewest_particles(unit_distance: float, cutoff: float, density: float) -> int:
    """The least N whose box keeps images two cutoffs apart, given `min_distance` for unit volume."""
    return max(2, math.ceil(density * (2 * cutoff / unit_distance) ** 3))


def has_short_fixed_edge(scheme: str, unit_distance: float, particles: int) -> bool:
    """Whether one period never changes, and is few enough spacings long for a liquid to feel it."""
    edge = 1.0 if scheme == "kr" else unit_distance
    return scheme in _KEEP_AN_EDGE and edge * math.cbrt(particles) < _FELT_SPACINGS
