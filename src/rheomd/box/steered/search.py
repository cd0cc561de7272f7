"""A depth-first search through the stages, in a window that moves ahead of the simulation."""

from collections import deque
from typing import NamedTuple

import numpy as np

from rheomd.box.steered.stage import Stage
from rheomd.checks import Floats

CHUNK = 32  # stages settled at a time
_FADING = 20  # stages in which a nudge, carried back, falls below round-off
_ROOM = 44  # further stages, through which the search may still back up
AHEAD = CHUNK + _FADING + _ROOM
_BRANCHES = 4


class _Node(NamedTuple):
    lattice: Floats
    options: list[int]  # candidates that keep it clear; the last is the one being followed


class Search:
    """Extends an orbit for ever from a lattice on the search's axes, in bounded memory."""

    def __init__(self, stage: Stage, lattice: Floats) -> None:
        self._stage = stage
        self._path = deque([self._node(lattice)])
        self._frozen = 0  # leading nodes whose choice a settled basis depends on
        self._step_back = stage.nudges.carriers(np.array([-stage.length]))[0]

    def _node(self, lattice: Floats) -> _Node:
        return _Node(lattice, self._stage.clear_candidates(lattice)[:_BRANCHES].tolist())

    def look_ahead(self, patience: int) -> bool:
        """Whether the path reaches the end of the window within `patience` steps."""
        path = self._path
        for _ in range(patience):
            lattice, options = path[-1]
            if options and len(path) >= AHEAD:
                return True
            if options:
                path.append(self._node(self._stage.advance(lattice, options[-1])))
            elif len(path) > self._frozen + 1:
                path.pop()
                path[-1].options.pop()
            else:
                break
        return False

    def settle(self) -> tuple[Floats, Floats]:
        """The next CHUNK stages of an exact orbit, after `look_ahead` has succeeded.

        Each nudge is carried back, shrinking, to every earlier stage. That removes the jumps.

        Returns:
            The (CHUNK, 3, 3) bases at the stages' beginnings, and the (2,) nudge that the first one took.
        """
        stage = self._stage
        totals = stage.candidates[[self._path[index].options[-1] for index in range(CHUNK + _FADING)]]
        for index in range(len(totals) - 2, -1, -1):
            totals[index] += self._step_back @ totals[index + 1]
        lattices = stage.unpack @ np.array([self._path.popleft().lattice for _ in range(CHUNK)])
        self._frozen = _FADING
        return lattices + stage.nudges.matrices(totals[:CHUNK]) @ lattices, totals[0]
