"""Closed streamlines. Every lattice comes back to itself after one turn, so none needs remapping."""

import math
from functools import partial

import numpy as np

from rheomd.box.approach import Approach
from rheomd.box.envelope import across_axis
from rheomd.box.motion import about_z, whole_and_rest
from rheomd.box.orbit import Orbit, Request
from rheomd.box.orientation import EQUALLY_GOOD, best_oriented, scattered_rotations
from rheomd.box.portable import score
from rheomd.checks import Floats
from rheomd.flow.structure import Structure
from rheomd.lattice import shortest

_HEXAGONAL = np.array([[1.0, 0.5, 0.0], [0.0, math.sqrt(3) / 2, 0.0], [0.0, 0.0, 1.0]])
_ORIENTATIONS, _FOLLOWED_ORIENTATIONS = 400, 8


def fits(flow: Structure) -> bool:
    return flow.kind == "J2" and flow.planar


def build(request: Request) -> Orbit | None:
    """A hexagonal prism whose height is the closest approach across its axis."""
    axes = request.flow.eigenvectors()
    first, second, edge = across_axis(axes[None])
    narrowest = np.linalg.svd(np.vstack([first, second]), compute_uv=False)[1]
    cell = (axes * [1 / narrowest, 1 / narrowest, 1 / edge[0]]) @ _HEXAGONAL
    size = np.cbrt(np.linalg.det(cell))
    return circling_orbit(request, cell / size, known_distance=1 / size)


def circling_orbit(request: Request, default: Floats, known_distance: float | None = None) -> Orbit | None:
    """The requested cell in its best orientation, or else the (3, 3) `default`."""
    motion = _Circling(request.flow)
    if request.cell is None:
        return Orbit(partial(motion.basis, default), known_distance or motion.distance(default))
    rotations = scattered_rotations(_ORIENTATIONS)
    cells = rotations @ request.cell
    ranked = np.argsort(score([-motion.bound(cell) for cell in cells]), kind="stable")
    orbits = [
        Orbit(partial(motion.basis, cells[index]), motion.distance(cells[index]), rotations[index])
        for index in [0, *ranked[:_FOLLOWED_ORIENTATIONS]]
    ]
    return best_oriented(orbits, worth_leaving=EQUALLY_GOOD)  # here every orientation fits as it lies


class _Circling:
    def __init__(self, flow: Structure) -> None:
        axes = flow.eigenvectors()
        # With its axis as short as the ellipse's minor one, `bound` is exact unless that axis is oblique.
        axes[:, 2] *= np.linalg.norm(axes[:, 1]) / np.linalg.norm(axes[:, 2])
        self._axes, self._inverse = axes, np.linalg.inv(axes)
        self._least_stretch = np.linalg.svd(axes, compute_uv=False)[2]
        self._turns = flow.spin / math.tau
        self._oblique = flow.form[:2, 2].any()
        self._approach = Approach(flow.form)

    def basis(self, cell: Floats, strain: float) -> Floats:
        return self._axes @ (about_z(whole_and_rest(self._turns, strain)[1]) @ (self._inverse @ cell))

    def bound(self, cell: Floats) -> float:
        return float(self._least_stretch * shortest(self._inverse @ cell))

    def distance(self, cell: Floats) -> float:
        if not self._oblique:
            return self.bound(cell)
        return max(self.bound(cell), self._approach.over_period(partial(self.basis, cell), 1 / self._turns))
