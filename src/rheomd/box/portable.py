"""Arithmetic that comes out alike on every processor.

A stored run rebuilds its box, perhaps on another machine, where BLAS and libm round differently. So ties
are broken on rounded scores, and the steered search, which amplifies the last bit, keeps clear of both.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from rheomd.checks import Floats


def score(values: ArrayLike) -> Floats:
    """Values of order one, rounded so that those equal but for round-off compare as equal."""
    return np.round(np.asarray(values, dtype=float), 8)


def rounded(values: Floats, bits: int) -> Floats:
    """On a grid this many bits below the largest value. The 1.37 keeps round numbers off a grid's edge."""
    grid = 2.0 ** (math.frexp(1.37 * np.abs(values).max())[1] - bits)
    return np.round(values / grid) * grid + 0.0


def product(left: Floats, right: Floats) -> Floats:
    """left @ right for (..., 3, 3) matrices, with no fused multiply-add."""
    terms = left[..., None] * right[..., None, :, :]
    return terms[..., 0, :] + terms[..., 1, :] + terms[..., 2, :]


def inverse(matrix: Floats) -> Floats:
    """Of a well-conditioned (3, 3) matrix."""
    cofactors = np.cross(matrix[[1, 2, 0]], matrix[[2, 0, 1]])
    return cofactors.T / math.fsum(cofactors[0] * matrix[0])
