"""Steers the first stages by rotating the user's cell, which must not be deformed.

Ever smaller rotations put off the first near approach. Once it is far enough away, the search can take
over, because its nudges are next to nothing when carried back to the start.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rheomd.box.orientation import scattered_rotations
from rheomd.box.portable import inverse, product, rounded
from rheomd.box.steered.mild import MildFlow
from rheomd.box.steered.stage import Stage
from rheomd.checks import Floats
from rheomd.flow.nilpotent import cayley_rotation
from rheomd.lattice import reduced

_DEFORMATION = 2e-11  # the most that the search may change the starting cell
_TRIALS = 1500
_RESTART_AFTER = 150  # trials without progress
_ORIENTATIONS = 300


class Opening(NamedTuple):
    """`lattices` begin successive stages, from stage `first` (negative under reverse strain) on."""

    rotation: Floats
    first: int
    lattices: list[Floats]


def openings(flow: MildFlow, stage: Stage, cell: Floats, least_strain: float) -> Iterator[Opening]:
    """Rotations of the (3, 3) cell that stay clear by themselves until the search can take over."""
    trial = _Trial(flow, stage, cell, least_strain)
    random = np.random.RandomState(0)
    as_it_lies, *others = [(trial.follow(turn)[0], turn) for turn in scattered_rotations(_ORIENTATIONS)]
    starts = [start for start in (*sorted(others, key=lambda start: start[0]), as_it_lies) if start[0] > 0]
    failures, lifetime = _RESTART_AFTER, 0.0
    for _ in range(_TRIALS):
        if failures >= _RESTART_AFTER:
            if not starts:
                return
            (lifetime, rotation), failures = starts.pop(), 0
        # A turn of this size tells some way before the present end; further before it when stuck.
        sizes = np.exp(flow.gap * -lifetime + random.exponential(1 + failures / 20) - 1)
        angles = np.minimum(sizes * flow.lengths[2] / flow.lengths[[1, 0, 0]], 0.3) * random.standard_normal(
            3
        )
        turned = product(cayley_rotation(angles.astype(np.float32).astype(float)), rotation)
        lasts, opening = trial.follow(turned)
        if opening is not None:
            yield opening
        if lasts > lifetime:
            lifetime, rotation, failures = lasts, turned, 0
        else:
            failures += 1


class _Trial:
    def __init__(self, flow: MildFlow, stage: Stage, cell: Floats, least_strain: float) -> None:
        self._stage, self._cell, self._lengths = stage, rounded(cell, 42), flow.lengths[:, None]
        self._least_strain, self._first = least_strain, int(least_strain // stage.length)
        self._backward = inverse(stage.forward)
        back = stage.largest_nudges(-stage.length * np.arange(64, dtype=float), flow.lengths)
        self._stages = int(np.argmax(back < _DEFORMATION))

    def follow(self, rotation: Floats) -> tuple[float, Opening | None]:
        """The strain for which the rotated cell stays clear, and the opening if that is long enough."""
        stage = self._stage
        cell = reduced(product(rotation, self._cell) / self._lengths)
        if cell[:, 0] @ cell[:, 0] < stage.floor**2:
            return 0.0, None
        lattices = [reduced(product(stage.pack, cell))]
        for index in range(-1, self._first - 1, -1):
            lattices.insert(0, reduced(product(self._backward, lattices[0])))
            if self._fails_at(lattices[0], index) is not None:
                return 0.0, None
        for index in range(self._stages):
            failure = self._fails_at(lattices[-1], index)
            if failure is not None:
                return failure, None
            lattices.append(reduced(product(stage.forward, lattices[-1])))
        return self._stages * stage.length, Opening(rotation, self._first, lattices)

    def _fails_at(self, lattice: Floats, index: int) -> float | None:
        stage = self._stage
        strains = index * stage.length + stage.too_near(lattice)
        strains = strains[strains > self._least_strain - 0.999 * stage.step]
        return float(strains[0]) if len(strains) else None
