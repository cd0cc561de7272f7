"""Periodic images in a cell of any shape."""

import itertools

import numpy as np

from rheomd.box.lattice import reduced
from rheomd.checks import Floats


def half_shell(reach: int) -> Floats:
    """(n, 3) the non-zero integer vectors with entries up to `reach`, one of each opposite pair."""
    steps = np.array(list(itertools.product(range(-reach, reach + 1), repeat=3)), dtype=np.float64)
    return steps[len(steps) // 2 + 1 :]


_NEIGHBOUR_CELLS = np.vstack([half_shell(1), -half_shell(1)])


def image_counts(positions: Floats, cell: Floats) -> Floats:
    """(N, 3) which copy of the cell, with its corner at the origin, each position is in."""
    counts = positions @ np.linalg.inv(cell).T
    return np.floor(counts, out=counts)


def wrapped(positions: Floats, cell: Floats) -> Floats:
    """(N, 3) the images of the positions inside the cell."""
    inside = image_counts(positions, cell) @ -cell.T
    inside += positions
    return inside


def nearest_images(vectors: Floats, cell: Floats) -> Floats:
    """(n, 3) the shortest periodic image of each vector."""
    basis = reduced(cell)
    inverse = np.linalg.inv(basis)
    shifts = vectors @ inverse.T
    nearest = vectors - np.rint(shifts, out=shifts) @ basis.T
    # Rounding is sure to be right only within half the shortest lattice vector.
    sure = np.square(basis).sum(axis=0).min() / 4
    doubtful = np.flatnonzero(np.einsum("ni,ni->n", nearest, nearest) > sure)
    if len(doubtful):
        nearest[doubtful] = _shortest_among_neighbours(nearest[doubtful], basis)
    return nearest


def _shortest_among_neighbours(vectors: Floats, basis: Floats) -> Floats:
    """Step to neighbouring images while that shortens a vector; in a reduced basis this ends at the best."""
    while True:
        before = vectors.copy()
        for shift in _NEIGHBOUR_CELLS @ basis.T:
            vectors[vectors @ shift > 0.5 * (1 + 1e-9) * (shift @ shift)] -= shift
        if np.array_equal(vectors, before):
            return vectors
