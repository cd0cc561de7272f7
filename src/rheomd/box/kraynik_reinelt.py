"""Kraynik and Reinelt's periodic box for planar and planar mixed flow: classic, or with a tuned height."""

import math

import numpy as np

from rheomd.box.envelope import across_axis
from rheomd.box.fitting import stretching_orbit
from rheomd.box.orbit import Orbit, Request
from rheomd.box.stretching import Pattern
from rheomd.checks import Floats
from rheomd.flow.structure import Structure


def _in_plane_and_edge(maps: Floats) -> tuple[Floats, Floats]:
    """(n,) bounds for the points off the neutral axis, which have |x y| >= 1/sqrt(5), and those on it."""
    first, second, edge = across_axis(maps)
    sizes = np.linalg.norm(first, axis=1, keepdims=True), np.linalg.norm(second, axis=1, keepdims=True)
    first, second = first / sizes[0], second / sizes[1]
    gap = np.minimum(np.linalg.norm(first - second, axis=1), np.linalg.norm(first + second, axis=1))
    return gap * np.sqrt((sizes[0] * sizes[1])[:, 0] / math.sqrt(5)), edge


def _pattern() -> Pattern:
    """A square at 31.7 degrees, whose automorphism is [[2, -1], [-1, 1]]."""
    golden = (1 + math.sqrt(5)) / 2
    cos, sin = golden / math.hypot(golden, 1), 1 / math.hypot(golden, 1)
    cell = np.array([[cos, -sin, 0.0], [sin, cos, 0.0], [0.0, 0.0, 1.0]])
    stretch = 2 * math.log(golden) * np.array([[1.0, -1.0, 0.0]])
    return Pattern(cell, stretch, lambda maps, _: np.minimum(*_in_plane_and_edge(maps)))


PATTERN = _pattern()


def fits(flow: Structure) -> bool:
    return flow.kind == "J1" and flow.planar


def build(request: Request) -> Orbit | None:
    return stretching_orbit(request, PATTERN, request.flow.eigenvectors())


def build_tuned(request: Request) -> Orbit | None:
    """Trades height for area until the neutral edge is as long as the closest approach in the plane."""
    axes = request.flow.eigenvectors()
    in_plane, edge = _in_plane_and_edge(axes[None])
    widen = np.cbrt(edge[0] / in_plane[0])
    return stretching_orbit(request, PATTERN, axes * [widen, widen, widen**-2])
