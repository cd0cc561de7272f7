"""How large a box must be for its particles to stay clear of their own images."""

import math


def fewest_particles(unit_distance: float, cutoff: float, density: float) -> int:
    """The least N whose box keeps images two cutoffs apart, given `min_distance` for unit volume."""
    return max(2, math.ceil(density * (2 * cutoff / unit_distance) ** 3))
