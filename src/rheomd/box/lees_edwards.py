"""Shear and J4 flow. A cell that is upper triangular in the flow's frame keeps its heights for ever."""

import numpy as np

from rheomd.box.fixed_point import BITS, ONE, fixed
from rheomd.box.orbit import Orbit, Request
from rheomd.box.orientation import EQUALLY_GOOD, best_oriented, triangular_frames, turning, unturned
from rheomd.checks import Floats
from rheomd.flow.structure import ROUND_OFF, Structure
from rheomd.lattice import changes_of_basis, coefficients, reduced

_LAYERS = coefficients(0, 2, 2)


def fits(flow: Structure) -> bool:
    return flow.nilpotent


def build(request: Request) -> Orbit | None:
    flow = request.flow
    if request.cell is None:
        return Orbit(_Sliding(flow, np.eye(3)).basis, 1.0)
    bases = np.concatenate([[request.cell], reduced(request.cell) @ changes_of_basis()])
    rotations = triangular_frames(bases)
    rotations = rotations[np.arange(len(bases)), turning(rotations).argmin(axis=1)]
    cells = np.triu(rotations @ bases)
    cells[np.abs(cells) < ROUND_OFF] = 0.0
    distances = _distances(flow, cells)
    good = np.flatnonzero(distances >= EQUALLY_GOOD * distances.max())
    least_turned = good[turning(rotations[good]).argmin()]
    return best_oriented(
        Orbit(_Sliding(flow, cells[index]).basis, float(distances[index]), rotations[index])
        for index in [*np.flatnonzero(unturned(rotations))[:64], least_turned]
    )


def _distances(flow: Structure, cells: Floats) -> Floats:
    """(n,) the image distance for all time of (n, 3, 3) upper triangular cells."""
    edge, width, height = np.abs(np.diagonal(cells, axis1=1, axis2=2)).T
    if flow.kind == "J4":
        return np.minimum(edge, np.minimum(width, height))
    # Shear slides each row of images past the origin, unless the row has y = 0.
    cells = cells.copy()
    cells[:, :, 2] -= np.round(cells[:, 1, 2] / cells[:, 1, 1])[:, None] * cells[:, :, 1]
    x, y, z = (cells @ _LAYERS).transpose(1, 0, 2)
    x = np.where(y == 0, x - edge[:, None] * np.round(x / edge[:, None]), 0.0)
    nearest_row = np.sqrt(x * x + y * y + z * z).min(axis=1)
    return np.minimum(np.minimum(edge, nearest_row), 3 * height)  # rows left out are three layers away


class _Sliding:
    """Works in fixed point, to keep the tilts at strains where t^2 has no digits left in a float."""

    def __init__(self, flow: Structure, cell: Floats) -> None:
        self._rates = [fixed(flow.form[index]) for index in ((0, 1), (0, 2), (1, 2))]
        self._cell = [fixed(entry) for entry in cell[np.triu_indices(3)]]

    def basis(self, strain: float) -> Floats:
        ax, bx, cx, by, cy, cz = self._cell
        time = fixed(strain)
        xy, xz, yz = (rate * time >> BITS for rate in self._rates)
        xz += xy * yz >> BITS + 1
        bx += xy * by >> BITS
        cx += xy * cy + xz * cz >> BITS
        cy += yz * cz >> BITS
        rows = (2 * cy + by) // (2 * by)
        cx, cy = cx - rows * bx, cy - rows * by
        bx, cx = ((x + ax // 2) % ax - ax // 2 for x in (bx, cx))
        return np.array(((ax, bx, cx), (0, by, cy), (0, 0, cz)), dtype=float) / float(ONE)
