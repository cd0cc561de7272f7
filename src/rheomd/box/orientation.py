"""Rigid rotations of a user's cell, and the choice among them."""

from collections.abc import Iterable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from rheomd.box.orbit import Orbit
from rheomd.box.portable import rounded, score
from rheomd.checks import Floats
from rheomd.flow.nilpotent import cayley_rotation

_SIGNS = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]], dtype=float)

# Distances this close count as equal, and the smaller rotation wins.
EQUALLY_GOOD = 0.995
# A cell that fits as it lies may hold a sample aligned by this very flow. That is worth some distance.
_WORTH_LEAVING = 0.75


def triangular_frames(bases: Floats) -> Floats:
    """(n, 4, 3, 3) the four rotations that make each of (n, 3, 3) bases upper triangular."""
    frames, triangles = np.linalg.qr(bases)
    frames = frames * np.sign(np.diagonal(triangles, axis1=1, axis2=2))[:, None]
    frames[:, :, 2] = np.cross(frames[:, :, 0], frames[:, :, 1])
    return _SIGNS[:, :, None] * frames.transpose(0, 2, 1)[:, None]


def turning(rotations: Floats) -> Floats:
    """How far each of (..., 3, 3) rotations turns: 0 for none, 4 for half a turn."""
    return score(3 - np.trace(rotations, axis1=-2, axis2=-1))


def unturned(rotations: Floats) -> NDArray[np.bool_]:
    return turning(rotations) == 0


@cache
def scattered_rotations(count: int) -> Floats:
    """(count, 3, 3) the identity, then rotations spread over all directions. Always the same ones."""
    # RandomState's stream is frozen, so a stored run finds the same box under any NumPy.
    quaternions = rounded(np.random.RandomState(0).standard_normal((count - 1, 4)), 20)
    return np.array([np.eye(3), *(cayley_rotation(2 * q[1:] / q[0]) for q in quaternions)])


def best_oriented(orbits: Iterable[Orbit], worth_leaving: float = _WORTH_LEAVING) -> Orbit | None:
    """The orbit with the largest distance, or one about as good that turns the cell less."""
    orbits = sorted((o for o in orbits if o.distance > 0), key=lambda o: float(turning(o.rotation)))
    best = max((orbit.distance for orbit in orbits), default=0.0)
    for orbit in orbits:
        if orbit.distance >= best * (worth_leaving if unturned(orbit.rotation) else EQUALLY_GOOD):
            return orbit
    return None
