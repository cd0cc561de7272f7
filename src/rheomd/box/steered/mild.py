"""Rescales the axes of a flow until its shear is at most a few times its extension.

The search then costs about the same for every flow, however weak its extension.
"""

import math
from dataclasses import dataclass

import numpy as np

from rheomd.box.portable import rounded
from rheomd.checks import Floats
from rheomd.flow.structure import Structure

_LARGEST_SHEAR = 2.0  # in units of the gap

# Found by trial: the search backs up seldom at this distance, and dies out well above it.
_DISTANCE_CUBED_PER_GAP = 0.76


def gap(form: Floats) -> float:
    """The difference between the third rate and the nearer of the pair: how fast a nudge grows at least."""
    return float(np.abs(np.diag(form)[:2] - form[2, 2]).min())


@dataclass(frozen=True)
class MildFlow:
    """form = diag(lengths) @ gradient @ diag(lengths)^-1, where the (3,) lengths multiply to 1."""

    gradient: Floats
    lengths: Floats
    gap: float

    @classmethod
    def of(cls, flow: Structure) -> "MildFlow":
        excess = np.abs(flow.form) / (_LARGEST_SHEAR * gap(flow.form))
        y = max(1.0, excess[1, 2])
        x = max(1.0, excess[0, 2], y * excess[0, 1])
        a, b = np.cbrt([x, y]).astype(np.float32).tolist()
        lengths = np.array([a * a / b, b * b / a, 1 / (a * b)])
        gradient = rounded(flow.form * lengths / lengths[:, None], 42)
        gradient[2, 2] = -(gradient[0, 0] + gradient[1, 1])
        return cls(gradient, lengths, gap(gradient))

    @property
    def floor(self) -> float:
        """The distance to aim for, in the rescaled frame.

        Points enter a ball of radius d at a rate that goes as d^3 times the flux through the unit
        sphere, and the search wins new choices at a rate that goes as the gap.
        """
        rates = np.linalg.eigvalsh(self.gradient + self.gradient.T) / 2
        height = (np.arange(64)[:, None] + 0.5) / 64
        cos_squared = np.cos(np.pi / 2 * height.T) ** 2
        across = rates[0] * cos_squared + rates[1] * (1 - cos_squared)
        flux = 2 * np.pi * np.abs(across * (1 - height**2) + rates[2] * height**2).mean()
        return math.cbrt(_DISTANCE_CUBED_PER_GAP * self.gap / flux)
