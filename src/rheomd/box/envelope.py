"""The shortest image of a surface on which, or beyond which, all points of a lattice lie.

The lattices of the stretching schemes come from number fields. A product of each point's coordinates is
then a whole multiple of a constant, and the flow keeps that product. A point stays on its surface
however the cell is remapped, and in time some point visits every part of the innermost one.

A surface is given by a function of the angle a: its points (r cos a, r sin a, z) have r^2 |z| weight(a) = 1.
"""

import math
from collections.abc import Callable

import numpy as np

from rheomd.checks import Floats

Weight = Callable[[Floats], Floats]

_SECTORS = 8
_OFFSETS = (np.arange(8) - 3.5) / 4
_ZOOM = 3.7
# The error allowed in the angle, for a map that keeps angles. That in the length is about its square.
PRECISE, FAIR, ROUGH = 3e-6, 1e-2, math.inf


def uniform(weight: float) -> Weight:
    """A surface of revolution."""
    return lambda angles: np.full_like(angles, weight)


def least_length(maps: Floats, weight: Weight, accuracy: float) -> Floats:
    """(n,) the least |W g| over the points g of a surface, for (n, 3, 3) maps W."""
    return _along(maps, _best_angles(maps, weight, accuracy), weight)[0].min(axis=(1, 2))


def nearest_point(matrix: Floats, weight: Weight) -> Floats:
    """(3,) the point g of a surface at which |W g| is least, for a (3, 3) map W."""
    angles = _best_angles(matrix[None], weight, PRECISE)
    lengths, ratios = _along(matrix[None], angles, weight)
    best = np.flatnonzero(lengths <= lengths.min() * (1 + 1e-12))[:1]  # mirror images tie
    angle, ratio = angles.ravel()[best], ratios.ravel()[best]
    return np.r_[ratio * np.cos(angle), ratio * np.sin(angle), 1.0] / np.cbrt(ratio**2 * weight(angle))


def _best_angles(maps: Floats, weight: Weight, accuracy: float) -> Floats:
    """(n, sectors, k) angles to try: the best of each sector, found by zooming in."""
    width = np.pi / _SECTORS
    best: Floats = (2 * np.arange(_SECTORS, dtype=float).reshape(1, -1, 1) + 1) * width
    if accuracy == ROUGH:
        return best + width * np.array([-0.5, 0.0, 0.5])
    finest = max(accuracy / np.linalg.cond(maps).max(), 1e-15)
    while width > finest:
        angles = np.broadcast_to(best + width * _OFFSETS, (len(maps), _SECTORS, len(_OFFSETS)))
        best = np.take_along_axis(angles, _along(maps, angles, weight)[0].argmin(axis=2)[..., None], axis=2)
        width /= _ZOOM
    return best


def _along(maps: Floats, angles: Floats, weight: Weight) -> tuple[Floats, Floats]:
    """The least length in the half-plane at each angle, and the r/z that gives it: a quadratic's root."""
    first, second, axis = maps.T[..., None, None]
    plane = first * np.cos(angles) + second * np.sin(angles)
    a, b, c = (plane * plane).sum(0), (plane * axis).sum(0), (axis * axis).sum(0)
    ratio = (np.sqrt(b * b + 8 * a * c) + b) / (2 * a)
    length = np.sqrt(((ratio * plane + axis) ** 2).sum(0))
    return length / np.cbrt(ratio * ratio * np.maximum(weight(angles), 1e-200)), ratio


def across_axis(maps: Floats) -> tuple[Floats, Floats, Floats]:
    """The first two columns of each (n, 3, 3) map as seen along the third, and the length of the third."""
    first, second, axis = maps.transpose(2, 0, 1)
    length = np.linalg.norm(axis, axis=1)
    unit = axis / length[:, None]
    return np.cross(first, unit), np.cross(second, unit), length
