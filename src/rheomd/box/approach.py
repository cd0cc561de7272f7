"""The closest that a moving lattice's points come over a stretch of time, between samples too."""

import math
from collections.abc import Callable

import numpy as np

from rheomd.box.motion import deformations
from rheomd.checks import Floats
from rheomd.lattice import coefficients, reduced

# Within half a stride no length changes by sqrt(2), and in a reduced basis every vector shorter than
# sqrt(2) times the shortest has coefficients -1, 0 or 1. So these 13 hold the closest approach.
_STRIDE = 0.66
_NEIGHBOURS = coefficients(1, 1, 1)
_SAMPLES = 33
_LONGEST_PERIOD = 400.0  # in units of 1/|A|


def sampling_loss(step: float) -> float:
    """The least ratio of a vector's closest approach to its length at the nearest of samples `step` apart.

    The step is in units of 1/|A|. The squared length f has |f''| <= 4 |A|^2 f, and f' = 0 at the approach.
    """
    return 1 / math.sqrt(math.cosh(step))


class Approach:
    """Bounds on the image distance under one gradient."""

    def __init__(self, gradient: Floats) -> None:
        self.norm = float(np.linalg.norm(gradient, 2))
        self._gradient = gradient
        self._moves: dict[float, Floats] = {}

    def closest(self, basis: Callable[[float], Floats], first: float, last: float) -> float:
        """A lower bound, good to 0.03%, on the shortest vector of `basis(strain)` from `first` to `last`."""
        pieces = max(1, math.ceil((last - first) * self.norm / _STRIDE))
        stride = (last - first) / pieces
        if stride not in self._moves:
            self._moves[stride] = deformations(self._gradient, np.linspace(-0.5, 0.5, _SAMPLES) * stride)
        middles = np.array([reduced(basis(first + (piece + 0.5) * stride)) for piece in range(pieces)])
        vectors = self._moves[stride] @ (middles @ _NEIGHBOURS).transpose(1, 0, 2).reshape(3, -1)
        least = math.sqrt(np.einsum("sin,sin->sn", vectors, vectors).min())
        return least * sampling_loss(stride * self.norm / (_SAMPLES - 1))

    def over_period(self, basis: Callable[[float], Floats], period: float) -> float:
        """The bound for all time of a periodic lattice, or zero if its period is too long to follow."""
        return self.closest(basis, 0.0, period) if period * self.norm <= _LONGEST_PERIOD else 0.0
