"""Dobson's generalized Kraynik-Reinelt box (arXiv:1408.7078), for any flow that is not defective."""

import math

import numpy as np

from rheomd.box.closed import circling_orbit
from rheomd.box.envelope import least_length, nearest_point, uniform
from rheomd.box.fitting import stretching_orbit
from rheomd.box.motion import about_z
from rheomd.box.orbit import Orbit, Request
from rheomd.box.stretching import Pattern
from rheomd.checks import Floats
from rheomd.flow.structure import Structure

AUTOMORPHISMS = np.array([[[1, 1, 1], [1, 2, 2], [1, 2, 3]], [[2, -2, 1], [-2, 3, -1], [1, -1, 1]]], float)


def _weight(angles: Floats) -> Floats:
    """Every point of the lattice has |x y z| >= 1/7."""
    return 3.5 * np.abs(np.sin(2 * angles))


def _nearest(axes: Floats, spins: bool) -> Floats:
    if spins:  # then any direction in the plane is sooner or later the diagonal x = y
        x, y, z = nearest_point(axes, uniform(3.5))
        point = np.array([math.hypot(x, y) / math.sqrt(2)] * 2 + [z])
        return about_z(math.atan2(y, x) / math.tau - 1 / 8) * (point / PATTERN.cell[:, 0])
    return np.diag(nearest_point(axes, _weight) / PATTERN.cell[:, 0])


def _envelope(maps: Floats, accuracy: float) -> Floats:
    """Scaling the columns of a map to one length changes the least length by a known factor."""
    lengths = np.linalg.norm(maps, axis=1, keepdims=True)
    least = least_length(maps / lengths, _weight, accuracy)
    return least * np.cbrt(lengths.prod(axis=(1, 2)))


def _pattern() -> Pattern:
    """Cell and stretches both come from the matrices: the paper prints them in different orders."""
    cell = np.linalg.eigh(AUTOMORPHISMS[0])[1].T
    cell = cell[[0, 2, 1]] * np.sign(cell[[0, 2, 1], :1])
    cell *= np.sign(np.linalg.det(cell))
    stretches = np.log(np.diagonal(cell @ AUTOMORPHISMS @ cell.T, axis1=1, axis2=2))
    return Pattern(cell, stretches, _envelope, _nearest)


PATTERN = _pattern()


def fits(flow: Structure) -> bool:
    return flow.kind in ("J1", "J2")


def build(request: Request) -> Orbit | None:
    axes = request.flow.eigenvectors()
    if request.flow.rates.any():
        return stretching_orbit(request, PATTERN, axes)
    return circling_orbit(request, axes @ PATTERN.cell)
