"""The rotating box of Dobson and Geraldo (arXiv:2110.08342), for uniaxial and biaxial flow with any spin.

Multiplying by a root of x^3 - x - 1 stretches the axis, and shrinks and turns the plane across it.
"""

import cmath
import math

import numpy as np

from rheomd.box.envelope import least_length, nearest_point, uniform
from rheomd.box.fitting import stretching_orbit
from rheomd.box.motion import about_z
from rheomd.box.orbit import Orbit, Request
from rheomd.box.stretching import Pattern
from rheomd.checks import Floats
from rheomd.flow.structure import Structure

# Every point has (x^2 + y^2) |z| >= 2 / sqrt(23), where -23 is the cubic's discriminant.
_WEIGHT = uniform(math.sqrt(23) / 2)


def _envelope(maps: Floats, accuracy: float) -> Floats:
    return least_length(maps, _WEIGHT, accuracy)


def _nearest(axes: Floats, _spins: bool) -> Floats:
    x, y, z = nearest_point(axes, _WEIGHT)
    widen = math.sqrt(PATTERN.cell[2, 0] / z)
    return about_z(math.atan2(y, x) / math.tau) * [widen, widen, widen**-2]


def _pattern() -> Pattern:
    real = sum(math.cbrt((9 + sign * math.sqrt(69)) / 18) for sign in (1, -1))
    root = complex(-real / 2, math.sqrt(1 / real - real * real / 4))
    plane = math.sqrt(2) * root ** np.arange(3)  # this factor starts the box at its closest approach
    cell = np.array([plane.real, plane.imag, real ** np.arange(3)])
    stretch = math.log(real) * np.array([[-0.5, -0.5, 1.0]])
    return Pattern(
        cell / np.cbrt(np.linalg.det(cell)), stretch, _envelope, _nearest, cmath.phase(root) / math.tau
    )


PATTERN = _pattern()


def fits(flow: Structure) -> bool:
    return flow.kind in ("J1", "J2") and flow.equal_pair and not flow.planar


def build(request: Request) -> Orbit | None:
    return stretching_orbit(request, PATTERN, request.flow.eigenvectors())
