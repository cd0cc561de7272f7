"""The shortest image of a surface on which, or beyond which, all points of a lattice lie.

The lattices of the stretching schemes come from number fields. A product of each point's coordinates is
then a whole multiple of a constant, and the flow keeps that product. A point stays on its surface
however the cell is remapped, and in time some point visits every part of the innermost one.
"""

from collections.abc import Callable

import numpy as np

from rheomd.checks import Floats

_SECTORS = 8
_OFFSETS = (np.arange(8) - 3.5) / 4
PRECISE, FAIR, ROUGH = 22, 4, 0  # times that the best direction of each sector is refined


def least_length(maps: Floats, product: Callable[[Floats], Floats], refinements: int) -> Floats:
    """(n,) the least |W g| over points g = (r cos a, r sin a, z) with r^2 |z| product(a) = 1.

    Args:
        maps: (n, 3, 3) the matrices W.
        product: the dependence on the angle a. Zero where the surface runs off to infinity.
    """
    width = np.pi / _SECTORS
    centres = (2 * np.arange(_SECTORS) + 1) * width
    if refinements == ROUGH:
        angles = (centres[:, None] + width * np.array([-0.5, 0.0, 0.5])).reshape(1, 1, -1)
        return _along(maps, angles, product).min(axis=(1, 2))
    best = np.broadcast_to(centres[:, None], (len(maps), _SECTORS, 1))
    for _ in range(refinements):
        angles = best + width * _OFFSETS
        lengths = _along(maps, angles, product)
        best = np.take_along_axis(angles, lengths.argmin(axis=2)[..., None], axis=2)
        width /= 3.7
    return lengths.min(axis=(1, 2))


def _along(maps: Floats, angles: Floats, product: Callable[[Floats], Floats]) -> Floats:
    """The least length in the half-plane at each angle, where the best r/z solves a quadratic."""
    first, second, axis = maps.T[..., None, None]
    plane = first * np.cos(angles) + second * np.sin(angles)
    a, b, c = (plane * plane).sum(0), (plane * axis).sum(0), (axis * axis).sum(0)
    ratio = (b + np.sqrt(b * b + 8 * a * c)) / (2 * a)
    length = np.sqrt(((ratio * plane + axis) ** 2).sum(0))
    return length / np.cbrt(ratio * ratio * np.maximum(product(angles), 1e-300))


def across_axis(maps: Floats) -> tuple[Floats, Floats, Floats]:
    """The first two columns of each (n, 3, 3) map as seen along the third, and the length of the third."""
    first, second, axis = maps.transpose(2, 0, 1)
    length = np.linalg.norm(axis, axis=1)
    unit = axis / length[:, None]
    return np.cross(first, unit), np.cross(second, unit), length
