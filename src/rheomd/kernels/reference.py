"""The plain reference for the neighbour list and the pair loop: every pair, every image, no tricks."""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rheomd.checks import Floats


class ClosePairs(NamedTuple):
    """Each pair appears in both orders."""

    first: NDArray[np.intp]
    second: NDArray[np.intp]
    separation: Floats  # (pairs, 3), from the second to the first


class PairSums(NamedTuple):
    forces: Floats  # (N, 3)
    virial: Floats  # (3, 3)
    energy: float


def close_pairs(positions: Floats, cell: Floats, cutoff: float) -> ClosePairs:
    inverse = np.linalg.inv(cell)
    separations = positions[:, None] - positions[None, :]
    separations -= np.rint(separations @ inverse.T) @ cell.T
    layers = np.floor(cutoff * np.linalg.norm(inverse, axis=1) + 0.5).astype(int)
    found = []
    for image in itertools.product(*(range(-n, n + 1) for n in layers)):
        shifted = separations + cell @ image
        close = np.einsum("ijk,ijk->ij", shifted, shifted) < cutoff**2
        if not any(image):
            np.fill_diagonal(close, False)
        found.append((*np.nonzero(close), shifted[close]))
    return ClosePairs(*(np.concatenate(column) for column in zip(*found, strict=True)))


def pair_sums(particles: int, pairs: ClosePairs, law: Callable[[Floats], tuple[Floats, Floats]]) -> PairSums:
    """`law` takes the pairs' distances, and returns their energies and repulsive forces."""
    distance = np.linalg.norm(pairs.separation, axis=1)
    energy, force = law(distance)
    on_first = (force / distance)[:, None] * pairs.separation
    forces = np.zeros((particles, 3))
    np.add.at(forces, pairs.first, on_first)
    return PairSums(forces, 0.5 * pairs.separation.T @ on_first, 0.5 * float(energy.sum()))
