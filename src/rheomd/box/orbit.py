"""What every scheme is asked for, and what it answers.

Schemes work at unit volume and in the flow's own frame, where the gradient is `Structure.form`. They measure
time as `strain`: the user's time times `Structure.scale`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from rheomd.checks import Floats
from rheomd.flow.structure import Structure


@dataclass(frozen=True)
class Request:
    """A flow to follow from `least_strain` on, from `cell` if the user gave one: (3, 3), of volume 1."""

    flow: Structure
    cell: Floats | None
    least_strain: float


@dataclass(frozen=True)
class Orbit:
    """A lattice that moves with the flow.

    Attributes:
        basis: gives a (3, 3) basis at a strain. It need not be reduced.
        distance: no lattice vector is ever shorter.
        rotation: (3, 3) what turns the user's cell into the lattice at strain zero.
    """

    basis: Callable[[float], Floats]
    distance: float
    rotation: Floats = field(default_factory=lambda: np.eye(3))
