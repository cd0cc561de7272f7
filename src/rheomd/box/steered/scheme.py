"""Builds the steered box, and gives its basis at any strain."""

import math
from collections import deque
from collections.abc import Iterator

import numpy as np

from rheomd.box.orbit import Orbit, Request
from rheomd.box.orientation import scattered_rotations
from rheomd.box.portable import product
from rheomd.box.steered.mild import MildFlow, gap
from rheomd.box.steered.opening import Opening, openings
from rheomd.box.steered.search import AHEAD, CHUNK, Search
from rheomd.box.steered.stage import Stage
from rheomd.checks import Floats
from rheomd.errors import SimulationError
from rheomd.flow.structure import Structure
from rheomd.lattice import reduced, shortest

_LARGEST_SPLIT = 1 / 3  # between the pair's eigenvalues, in units of the gap
_FARTHEST_BACK = 9.0  # from a user's cell, in units of 1/gap
_FARTHEST_AHEAD = 10**8  # stages, or some hours of search
_LOWER, _LOWERINGS = 0.94, 40
_TRIAL_PATIENCE = 16 * AHEAD  # a search that needs more than this at first is aiming too high
_PATIENCE = 200_000
_CUBES = 300  # tried in turn as the first cell; only a few in a hundred will do
_CHUNKS_KEPT = 256
_ORDERS = np.arange(36)


def fits(flow: Structure) -> bool:
    split = math.hypot(flow.rates[0] - flow.rates[1], 2 * flow.spin)
    return not flow.planar and split <= _LARGEST_SPLIT * gap(flow.form)


def ceiling(flow: Structure) -> float:
    mild = MildFlow.of(flow)
    return mild.floor * mild.lengths.min()


def build(request: Request) -> Orbit | None:
    """Aims for the flow's own floor, and lower only if the search cannot get going there."""
    flow = MildFlow.of(request.flow)
    floor, farthest_back = flow.floor, _FARTHEST_AHEAD
    if request.cell is not None:
        floor = min(floor, 0.99 * shortest(request.cell) / flow.lengths.min())
        farthest_back = int(_FARTHEST_BACK)
    if -request.least_strain * flow.gap > farthest_back:
        return None
    for lowering in range(_LOWERINGS):
        stage = Stage(flow, floor * _LOWER**lowering)
        for opening in _openings(flow, stage, request):
            search = Search(stage, opening.lattices[-1])
            if search.look_ahead(_TRIAL_PATIENCE):
                basis = _Steered(flow, stage, opening, search).basis
                return Orbit(basis, stage.promise * flow.lengths.min(), opening.rotation)
    raise SimulationError("The steered box found no orbit for this flow. Try a cell nearer to a cube.")


def _openings(flow: MildFlow, stage: Stage, request: Request) -> Iterator[Opening]:
    if request.cell is not None:
        return openings(flow, stage, request.cell, request.least_strain)
    first = int(request.least_strain // stage.length)
    return (
        Opening(np.eye(3), first, [reduced(product(stage.pack, cube))])
        for cube in scattered_rotations(_CUBES)[1:]
    )


class _Steered:
    """Keeps the latest stages. An earlier one is found by searching again from the opening."""

    def __init__(self, flow: MildFlow, stage: Stage, opening: Opening, search: Search) -> None:
        self._stage, self._opening, self._lengths = stage, opening, flow.lengths[:, None]
        terms = [np.eye(3)]
        for order in _ORDERS[1:]:
            terms.append(terms[-1] @ flow.gradient * (stage.length / order))
        self._series = (self._lengths * np.array(terms)).reshape(-1, 9)
        self._early = self._begin(search)

    def _begin(self, search: Search) -> Floats:
        """Settles the first chunk, and gives the bases of the stages before it."""
        stage, lattices = self._stage, self._opening.lattices[:-1]
        bases, nudge = search.settle()
        self._search, self._chunks, self._settled = search, deque([bases], maxlen=_CHUNKS_KEPT), 1
        if not lattices:
            return np.empty((0, 3, 3))
        carried = stage.nudges.carriers(stage.length * np.arange(-len(lattices), 0, dtype=float)) @ nudge
        return (np.eye(3) + stage.nudges.matrices(carried)) @ stage.unpack @ np.array(lattices)

    def basis(self, strain: float) -> Floats:
        index, within = divmod(strain, self._stage.length)
        move = ((within / self._stage.length) ** _ORDERS @ self._series).reshape(3, 3)
        return move @ self._stage_basis(int(index) - self._opening.first)

    def _stage_basis(self, index: int) -> Floats:
        if index < len(self._early):
            return self._early[index]
        if index > _FARTHEST_AHEAD:
            raise SimulationError(
                "The steered box is found by searching through time, and this time is over "
                f"{_FARTHEST_AHEAD:,} stages away."
            )
        chunk, place = divmod(index - len(self._early), CHUNK)
        if chunk < self._settled - len(self._chunks):
            search = Search(self._stage, self._opening.lattices[-1])
            search.look_ahead(_TRIAL_PATIENCE)
            self._begin(search)
        while chunk >= self._settled:
            if not self._search.look_ahead(_PATIENCE):
                raise SimulationError(
                    "The steered box cannot hold its promised distance any further: its search died out. "
                    "Start a new run from the last state."
                )
            self._chunks.append(self._search.settle()[0])
            self._settled += 1
        return self._chunks[chunk - self._settled][place]
