"""Starting velocities."""

import numpy as np

from rheomd.checks import Floats, positive
from rheomd.errors import InputError


def thermal_velocities(masses: Floats, temperature: float, rng: np.random.Generator) -> Floats:
    """(N, 3) Maxwell velocities with no total momentum, at exactly this temperature over 3N - 3."""
    temperature = positive("temperature", temperature)
    if len(masses) < 2:
        raise InputError("A temperature needs at least 2 particles.")
    velocities = rng.standard_normal((len(masses), 3))
    velocities /= np.sqrt(masses)[:, None]
    # einsum rather than BLAS, whose sums depend on its number of threads.
    velocities -= np.einsum("n,ni->i", masses, velocities) / masses.sum()
    twice_kinetic = np.einsum("n,ni,ni->", masses, velocities, velocities)
    velocities *= np.sqrt((3 * len(masses) - 3) * temperature / twice_kinetic)
    return velocities
