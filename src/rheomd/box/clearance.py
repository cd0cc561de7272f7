"""How large a box must be for its particles to stay clear of their own images."""

import math

import numpy as np

from rheomd.box.flowbox import FlowBox

_KEEP_AN_EDGE = ("lees-edwards", "closed", "tuned-kr", "kr")
_FELT_SPACINGS = 6.0
_NEARLY_SHEAR = 1e-3


def fewest_particles(unit_distance: float, cutoff: float, density: float) -> int:
    """The least N whose box keeps images two cutoffs apart, given `min_distance` for unit volume."""
    return max(2, math.ceil(density * (2 * cutoff / unit_distance) ** 3))


def has_short_fixed_edge(scheme: str, unit_distance: float, particles: int) -> bool:
    """Whether one period never changes, and is few enough spacings long for a liquid to feel it."""
    edge = 1.0 if scheme == "kr" else unit_distance
    return scheme in _KEEP_AN_EDGE and edge * math.cbrt(particles) < _FELT_SPACINGS


def rounding_hint(box: FlowBox) -> str:
    """A sentence for a box that may be small only because a tilted shear was typed with few digits."""
    if box.scheme == "lees-edwards" or not box.flow.gradient.any():
        return ""
    unit = box.flow.gradient / np.linalg.norm(box.flow.gradient, 2)
    if max(abs(np.trace(unit @ unit)), abs(np.linalg.det(unit))) > _NEARLY_SHEAR:
        return ""
    return (
        "This gradient is very nearly shear, which needs far fewer particles. "
        "If shear was meant, give its entries to 15 digits, or along the axes."
    )
