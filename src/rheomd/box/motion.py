"""Small pieces of a lattice's motion that several schemes share."""

import math

import numpy as np

from rheomd.box.portable import product
from rheomd.checks import Floats


def whole_and_rest(rate: float, strain: float) -> tuple[int, float]:
    """The nearest integer to rate * strain and the remainder, which is exact however large they are."""
    top, bottom = rate.as_integer_ratio()
    above, below = strain.as_integer_ratio()
    bottom *= below
    whole, rest = divmod(2 * top * above + bottom, 2 * bottom)
    return whole, (rest - bottom) / (2 * bottom)


def about_z(turns: float) -> Floats:
    """(3, 3) the rotation by so many full turns."""
    cos, sin = math.cos(math.tau * turns), math.sin(math.tau * turns)
    return np.array(((cos, -sin, 0.0), (sin, cos, 0.0), (0.0, 0.0, 1.0)))


def deformations(gradient: Floats, strains: Floats) -> Floats:
    """(n, 3, 3) exp(gradient * strain) for (n,) strains. SciPy's would double the start-up time."""
    steps = np.multiply.outer(strains, gradient)
    halvings = max(0, math.frexp(8.3 * np.abs(steps).max())[1])
    steps = steps / 2**halvings
    total = np.eye(3) + steps / 13
    for order in range(12, 0, -1):
        total = np.eye(3) + product(steps, total) / order
    for _ in range(halvings):
        total = product(total, total)
    return total
