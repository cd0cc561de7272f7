"""The motion shared by the schemes that undo stretching with automorphisms of a lattice.

With A = S (D + spin) S^-1 the basis is  S exp(spin t) P(t) G(t).  G(t) is exp(D t) G(0), remapped so that
it stays bounded. P(t) = exp(D t) P exp(-D t) is the identity unless the box starts from a user's cell.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rheomd.box.envelope import FAIR, PRECISE
from rheomd.box.motion import about_z, whole_and_rest
from rheomd.checks import Floats
from rheomd.flow.structure import ROUND_OFF, Structure

# Where the envelope is sampled over time or over the angle of spin, this covers the gaps.
_SAMPLED_MARGIN = 0.996
_SPIN_ANGLES = np.array([about_z(turns) for turns in np.arange(48) / 48])


@dataclass(frozen=True)
class Pattern:
    """A lattice in the frame of the eigenvectors, which certain stretches map onto itself.

    Attributes:
        cell: (3, 3) G(0), of volume 1.
        stretches: (k, 3) the logarithms of those stretches along the three axes.
        envelope: for (n, 3, 3) maps W and a number of refinements, the (n,) least lengths in W G(t).
        turns: the rotation about z, in full turns, that goes with the first stretch.
    """

    cell: Floats
    stretches: Floats
    envelope: Callable[[Floats, int], Floats]
    turns: float = 0.0

    def speeds(self, rates: Floats) -> list[float]:
        """How many times each stretch is used up in a unit of strain."""
        return np.linalg.lstsq(self.stretches.T, rates, rcond=None)[0].tolist()


class Stretching:
    """One pattern under one flow. `axes` is S, (3, 3)."""

    def __init__(self, flow: Structure, pattern: Pattern, axes: Floats) -> None:
        self.flow, self.pattern, self.axes = flow, pattern, axes
        self.growth = flow.rates[:, None] - flow.rates
        self._speeds = pattern.speeds(flow.rates)
        self._spin_turns = flow.spin / math.tau

    def basis(self, strain: float, distortion: Floats | None = None) -> Floats:
        """(3, 3) the basis at `strain`, where `distortion` is P."""
        pattern = self.pattern
        remaps, left_over = zip(*[whole_and_rest(speed, strain) for speed in self._speeds], strict=True)
        cell = np.exp(np.dot(left_over, pattern.stretches))[:, None] * pattern.cell
        if pattern.turns:
            cell = about_z(-whole_and_rest(pattern.turns, remaps[0])[1]) @ cell
        if distortion is not None:
            cell = self.faded(distortion, strain) @ cell
        if self._spin_turns:
            cell = about_z(whole_and_rest(self._spin_turns, strain)[1]) @ cell
        return self.axes @ cell

    def faded(self, distortion: Floats, strain: float | Floats) -> Floats:
        """P(t). The cap only keeps entries that are zero from meeting an overflow."""
        return distortion * np.exp(np.minimum(self.growth * strain, 300.0))

    def lasting_distance(self) -> float:
        """The image distance for all time, with no distortion."""
        if self.pattern.turns or not self._spin_shows:
            return float(self.pattern.envelope(self.axes[None], PRECISE)[0])
        return self.envelope(np.eye(3)[None])

    def envelope(self, distortions: Floats) -> float:
        """A bound on the image distance under any of (n, 3, 3) distortions, at any phase of G and spin."""
        maps = self.axes @ (_SPIN_ANGLES[:, None] @ distortions if self._spin_shows else distortions)
        maps = maps.reshape(-1, 3, 3)
        if np.linalg.cond(maps).max() > 30:
            return _SAMPLED_MARGIN * float(self.pattern.envelope(maps, PRECISE).min())
        return _SAMPLED_MARGIN * float(self.pattern.envelope(maps, FAIR).min())

    @property
    def _spin_shows(self) -> bool:
        """Whether the spin is anything but a rigid rotation."""
        form = self.flow.form
        return bool(self.flow.spin and (abs(form[0, 1] + form[1, 0]) > ROUND_OFF or form[:2, 2].any()))
