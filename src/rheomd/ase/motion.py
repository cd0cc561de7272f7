"""The exact sub-steps of SLLOD, on (N, 3) peculiar velocities and (N, 1) masses."""

import math

import numpy as np

from rheomd.checks import Floats


def twice_kinetic(velocities: Floats, masses: Floats) -> float:
    return float(np.vdot(masses * velocities, velocities))


def without_drift(vectors: Floats, masses: Floats) -> Floats:
    """Velocities or accelerations, less that of the centre of mass."""
    return vectors - (masses * vectors).sum(axis=0) / masses.sum()


def rescaled(velocities: Floats, masses: Floats, target: float) -> Floats:
    """With twice the kinetic energy equal to `target`."""
    return velocities * math.sqrt(target / twice_kinetic(velocities, masses))


def isokinetic_kick(velocities: Floats, accelerations: Floats, masses: Floats, time: float) -> Floats:
    """Solves dv/dt = a - alpha v at fixed a, with the alpha that holds the kinetic energy."""
    energy = twice_kinetic(velocities, masses)
    power = float(np.vdot(masses * velocities, accelerations)) / energy
    frequency = math.sqrt(twice_kinetic(accelerations, masses) / energy)
    if frequency == 0:
        return velocities
    phase = frequency * time
    push = (math.sinh(phase) + 2 * power / frequency * math.sinh(phase / 2) ** 2) / frequency
    return (velocities + push * accelerations) / (math.cosh(phase) + power / frequency * math.sinh(phase))
