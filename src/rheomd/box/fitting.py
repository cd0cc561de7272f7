"""Starts a stretching scheme from a user's cell C, by a rigid rotation alone.

For any basis of C there is a rotation Q with  Q C = S P G(0)  and P triangular, in the order of the
rates. The flow then only shrinks the off-diagonal entries of P, so the box settles into the scheme's own.
"""

import numpy as np

from rheomd.box.envelope import ROUGH
from rheomd.box.orbit import Orbit, Request
from rheomd.box.orientation import EQUALLY_GOOD, best_oriented, triangular_frames, turning, unturned
from rheomd.box.portable import score
from rheomd.box.stretching import Pattern, Stretching
from rheomd.box.transient import LARGEST_GROWTH, Transient
from rheomd.checks import Floats
from rheomd.lattice import changes_of_basis, reduced, shortest

_SHAPES_TRIED = 24
_FINALISTS = 3
_NEGLIGIBLE = 1e-11


def stretching_orbit(request: Request, pattern: Pattern, axes: Floats) -> Orbit | None:
    """The pattern along (3, 3) `axes`, from the requested cell if there is one."""
    motion = Stretching(request.flow, pattern, axes)
    if request.cell is None:
        return motion.own_orbit()
    return _Fit(motion, reduced(request.cell), request.least_strain).best()


class _Fit:
    def __init__(self, motion: Stretching, cell: Floats, least_strain: float) -> None:
        flow = motion.flow
        self.motion, self.cell, self.least_strain = motion, cell, least_strain
        self.order = np.argsort(flow.rates, kind="stable")
        self.frame = triangular_frames(motion.axes[None, :, self.order])[0, 0].T

    def best(self) -> Orbit | None:
        targets = self.cell @ changes_of_basis() @ np.linalg.inv(self.motion.pattern.cell)
        rotations = self._rotations(targets)
        starts = [
            (self._start(rotations[at], targets[at[0]]), rotations[at])
            for at in self._shortlist(targets, rotations)
        ]
        good = EQUALLY_GOOD * max(start.estimate for start, _ in starts)
        starts.sort(
            key=lambda pair: (not unturned(pair[1]), -score(min(pair[0].estimate, good)), turning(pair[1]))
        )
        finalists = starts[: _FINALISTS + sum(unturned(rotation) for _, rotation in starts)]
        return best_oriented(Orbit(start.basis, start.distance(), rotation) for start, rotation in finalists)

    def _start(self, rotation: Floats, target: Floats) -> Transient:
        return Transient(self.motion, self._distortions(rotation @ target), self.least_strain)

    def _rotations(self, targets: Floats) -> Floats:
        """(n, k, 3, 3) the rotations that make P triangular for each of the (n, 3, 3) C G(0)^-1."""
        upright = triangular_frames(targets[:, :, self.order])
        if not self.motion.flow.equal_pair:
            return self.frame @ upright
        # Equal rates leave the angle in their plane free. Use it to turn least, or to match their ellipse.
        pair = slice(0, 2) if self.order[0] == 0 else slice(1, 3)
        upright = upright[:, [0, 2]]
        free = (upright @ self.frame)[..., pair, pair]
        angles = [np.arctan2(free[..., 0, 1] - free[..., 1, 0], free[..., 0, 0] + free[..., 1, 1])]
        if self.motion.flow.spin:
            ellipse = _long_axis((self.frame.T @ self.motion.axes[:, self.order])[pair, pair])
            angles.append(
                ellipse - _long_axis((upright @ targets[:, None][..., self.order])[..., pair, pair])
            )
        turns = np.tile(np.eye(3), (len(targets), 2 * len(angles), 1, 1))
        cos, sin = np.cos(np.hstack(angles)), np.sin(np.hstack(angles))
        turns[..., pair, pair] = np.stack([cos, -sin, sin, cos], axis=-1).reshape(*cos.shape, 2, 2)
        return self.frame @ turns @ np.tile(upright, (1, len(angles), 1, 1))

    def _distortions(self, placed: Floats) -> Floats:
        """P for (..., 3, 3) values of Q C G(0)^-1, cleared of round-off where it should be zero."""
        distortions = np.linalg.inv(self.motion.axes) @ placed
        size = np.abs(distortions).max(axis=(-2, -1), keepdims=True) / self.motion.slant
        noise = (np.abs(distortions) < _NEGLIGIBLE * size) & (self.motion.growth < 0)
        return np.where(noise | (self.motion.growth > 0), 0.0, distortions)

    def _shortlist(self, targets: Floats, rotations: Floats) -> list[tuple[int, int]]:
        """Indices into `rotations` that are worth following in time, the most promising first."""
        turned = turning(rotations)
        by_turning = np.argsort(turned.min(axis=1), kind="stable")
        # Bases that a symmetry of the cell relates move alike. Keep the one that turns least.
        shapes = (targets.transpose(0, 2, 1) @ targets).reshape(-1, 9)[by_turning]
        fingerprints = score(np.log(shapes @ np.array([9.1, 1.3, 0.7, 0, 7.7, 1.9, 0, 0, 5.3])))
        distinct = by_turning[np.unique(fingerprints, return_index=True)[1]]
        promise = score(np.log(self._promise(targets[distinct], rotations[distinct, -1])))
        promising = distinct[np.argsort(-promise, kind="stable")]
        turns_alike = not np.triu(self.motion.flow.form, 1).any()
        chosen = [
            (int(index), int(turn))
            for index in promising[:_SHAPES_TRIED]
            for turn in np.argsort(turned[index], kind="stable")[: 1 if turns_alike else None]
        ]
        as_it_lies = [(int(index), int(turn)) for index, turn in np.argwhere(unturned(rotations))[:4]]
        return as_it_lies + chosen

    def _promise(self, targets: Floats, rotations: Floats) -> Floats:
        """(n,) a quick score, from the distance that each start settles to and how far off it begins."""
        motion = self.motion
        distortions = self._distortions(rotations @ targets)
        settled = motion.envelope(np.where(motion.growth == 0, distortions, 0.0), ROUGH)
        earliest = max(self.least_strain, -LARGEST_GROWTH / motion.growth.max())
        reversal = np.abs(motion.faded(distortions, earliest) - distortions).max(axis=(1, 2))
        early = motion.pattern.envelope(motion.axes @ distortions, ROUGH) / (1 + reversal)
        return np.minimum(settled, 1.05 * shortest(self.cell)) ** 3 * early


def _long_axis(blocks: Floats) -> Floats:
    """The angle of the long axis of the ellipse that each (..., 2, 2) block makes of a circle."""
    spread = blocks @ np.swapaxes(blocks, -1, -2)
    return 0.5 * np.arctan2(2 * spread[..., 0, 1], spread[..., 0, 0] - spread[..., 1, 1])
