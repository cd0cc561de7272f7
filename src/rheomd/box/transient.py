"""The image distance of a stretching box that starts out distorted."""

import math
from functools import partial

import numpy as np

from rheomd.box.envelope import FAIR, ROUGH
from rheomd.box.stretching import Stretching
from rheomd.checks import Floats

_FOLLOWED_STRAIN = 40.0  # in units of 1/|A|
_SETTLED = 1e-3  # a distortion that the envelope's margin covers
LARGEST_GROWTH = math.log(1e5)  # of a distortion under reverse strain, past which it costs too many digits


class Transient:
    """The lattice itself is followed at first. The envelope covers whatever is left, however long.

    Attributes:
        basis: gives the (3, 3) basis at a strain.
        estimate: a quick guess of `distance()`, seldom too low; zero if the least strain is out of reach.
    """

    def __init__(self, motion: Stretching, distortion: Floats, least_strain: float) -> None:
        self.basis = partial(motion.basis, distortion=distortion)
        self._motion = motion
        fading = (motion.growth < 0) & (distortion != 0)
        self._later = np.where(fading, 0.0, distortion)[None]
        self._followed, self._settles_in_view = math.inf, False
        if fading.any():
            speeds = -motion.growth[fading]
            sizes = (np.abs(distortion) / np.abs(self._later[0]).max(axis=0))[fading] * motion.slant
            if -least_strain * speeds.max() > LARGEST_GROWTH:
                self._followed = 0.0
            else:
                self._follow(distortion, least_strain, speeds, sizes)
        some = self._later[:: max(1, len(self._later) // 3)]
        self.estimate = min(self._followed, motion.envelope(some, ROUGH).min())

    def _follow(self, distortion: Floats, least: float, speeds: Floats, sizes: Floats) -> None:
        approach = self._motion.approach
        budget = _FOLLOWED_STRAIN / approach.norm
        stirs = _SETTLED / (speeds * np.maximum(sizes, 1.0)).max()
        settles = max(0.0, (np.log(sizes / _SETTLED) / speeds).max())
        first, last = max(least, -budget), min(math.ceil(settles), budget)
        self._followed = approach.closest(self.basis, first, last)
        self._settles_in_view = first == least and last >= settles
        strains = [last, *_spread(max(last, stirs), settles)]
        if least < first:
            strains += [least, *(-strain for strain in _spread(max(-first, stirs), -least))]
        faded = self._motion.faded(distortion, np.array(strains)[:, None, None])
        self._later = np.concatenate([self._later, faded])

    def distance(self) -> float:
        if len(self._later) == 1:
            return min(self._followed, self._motion.lasting_distance(self._later[0]))
        later = self._motion.envelope(self._later, FAIR).min()
        if self._settles_in_view:
            later = max(later, (1 - 2 * _SETTLED) * self._motion.over_one_period(self._later[0]))
        return min(self._followed, later)


def _spread(near: float, far: float) -> list[float]:
    """Strains from `near` to `far`, each at most 15% beyond the last."""
    if far <= near:
        return []
    return np.geomspace(near, far, 2 + int(math.log(far / near) / math.log(1.15))).tolist()
