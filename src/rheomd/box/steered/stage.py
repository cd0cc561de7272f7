"""One stage of the search: which nudges keep a lattice clear, and the lattice that each leads to.

A vector's squared length is quadratic in the nudge. So a few matrix products try every nudge on every
vector that could come near. Lattices are held on axes where all such vectors lie within the unit ball.
"""

import math

import numpy as np
from numpy.typing import NDArray

from rheomd.box.approach import sampling_loss
from rheomd.box.motion import deformations
from rheomd.box.portable import inverse, product, rounded
from rheomd.box.steered.mild import MildFlow
from rheomd.box.steered.nudges import Nudges
from rheomd.checks import Floats
from rheomd.lattice import coefficients, reduced

_LENGTH = 2.0  # of a stage, in units of 1/gap
_OVERLAP = 4.0  # how far each stage checks again before its own beginning, in the same units
_STEP = 0.16  # between samples, in units of 1/|A|
_REACH = 2.5  # the largest nudge, as it has grown by the end of its stage
_RESIDUE = 0.015  # the same, as it has shrunk before the overlap
_CANDIDATES = 128

_ROWS, _COLUMNS = np.triu_indices(3)


class Stage:
    """The stage for one flow and one least distance, `floor`, at its samples.

    Attributes:
        length: in strain.
        strains: (s,) the sample times, from the stage's beginning.
        candidates: (p, 2) the nudges that are tried, at the stage's beginning.
        promise: the distance that holds between samples too, and after all later nudges.
        unpack: (3, 3) takes a lattice from the search's axes to those of the flow.
    """

    def __init__(self, flow: MildFlow, floor: float) -> None:
        self.nudges, self.floor, self.length = Nudges(flow.gradient), floor, _LENGTH / flow.gap
        norm = np.linalg.norm(flow.gradient, 2)
        steps = math.ceil(self.length * norm / _STEP)
        self.step = self.length / steps
        self.strains = np.arange(-math.ceil(steps * _OVERLAP / _LENGTH), steps + 1) * self.step
        self.window = self._window()
        self.candidates = rounded(_sunflower(_CANDIDATES) @ self.window.T, 20)
        self.promise = floor * sampling_loss(norm * self.step) * self._later_loss()

        moves = deformations(flow.gradient, self.strains)
        suspects = self._suspects(moves)
        self.unpack = rounded(1.001 * np.linalg.cholesky(_enclosing(suspects)), 20)
        self.pack = inverse(self.unpack)
        self._suspect_forms = _folded(self.unpack.T @ np.linalg.inv(suspects) @ self.unpack)
        # The parts of a moved vector that go with 1, u and v, for the nudge (u, v).
        parts = moves[:, None] @ np.array([np.eye(3), *self.nudges.matrices(np.eye(2))]) @ self.unpack
        products = _folded(np.einsum("saki,sbkj->sabij", parts, parts))
        self._length_forms = _folded(products.transpose(0, 3, 1, 2))
        self._features = _monomials(np.vstack([np.ones(_CANDIDATES), self.candidates.T]))
        self.forward = product(product(self.pack, moves[-1]), self.unpack)
        nudged = product(np.eye(3) + self.nudges.matrices(self.candidates), self.unpack)
        self._nudged = product(product(self.pack, moves[-1]), nudged)
        self._determinant = _volume_and_faces(self.pack)[0]

    def clear_candidates(self, lattice: Floats) -> NDArray[np.intp]:
        """The candidates under which no vector is shorter than the floor at any sample."""
        vectors = self._near(lattice)
        samples, which = np.divmod(np.flatnonzero(self._suspect_forms @ vectors < 1), vectors.shape[1])
        quadratics = (vectors.T[which, None] @ self._length_forms[samples])[:, 0]
        return np.flatnonzero((quadratics @ self._features).min(axis=0, initial=2.0) > self.floor**2)

    def too_near(self, lattice: Floats) -> Floats:
        """The sample times at which the lattice, left alone, has a vector shorter than the floor."""
        lengths = (self._length_forms[:, :, 0] @ self._near(lattice)).min(axis=1, initial=2.0)
        return self.strains[lengths < self.floor**2]

    def advance(self, lattice: Floats, candidate: int) -> Floats:
        """(3, 3) the lattice at the next stage, rescaled so that round-off cannot build up in its volume."""
        moved = reduced(product(self._nudged[candidate], lattice))
        return moved * ((4 - _volume_and_faces(moved)[0] / self._determinant) / 3)

    def _near(self, lattice: Floats) -> Floats:
        """(6, n) the monomials of a set of vectors that holds all those in the unit ball."""
        volume, faces = _volume_and_faces(lattice)
        return _monomials(lattice @ coefficients(*[int(face / volume) for face in faces]))

    def _window(self) -> Floats:
        """(2, 2) maps the unit disc onto the nudges that are neither too large later nor earlier."""
        late, early = self.nudges.sizes(self.strains[[-1, 0]])
        rates, axes = np.linalg.eigh(late / _REACH**2)
        whiten = axes / np.sqrt(rates)
        excess, turn = np.linalg.eigh(whiten.T @ early @ whiten / _RESIDUE**2)
        semi_axes = whiten @ turn / np.sqrt(np.maximum(excess, 1.0))
        return np.linalg.cholesky(
            semi_axes @ semi_axes.T
        )  # the same ellipse, whatever the eigenvectors' signs

    def largest_nudges(self, strains: Floats, lengths: Floats | None = None) -> Floats:
        """(n,) the greatest |N| of any candidate after (n,) strains, on axes scaled by `lengths`."""
        return np.sqrt(
            np.linalg.eigvalsh(self.window.T @ self.nudges.sizes(strains, lengths) @ self.window)[:, 1]
        )

    def _later_loss(self) -> float:
        """The most that a vector is shortened by the nudges of stages too late to check it, as a factor."""
        earlier = self.strains[0] - self.length * (np.arange(12)[:, None] + np.linspace(0, 1, 16))
        total = self.largest_nudges(earlier.ravel()).reshape(earlier.shape).max(axis=1).sum()
        return math.hypot(1, total / 2) - total / 2

    def _suspects(self, moves: Floats) -> Floats:
        """(s, 3, 3) ellipsoids, as covariances, of the vectors that some nudge brings below the floor."""
        carried = self.nudges.matrices((self.nudges.carriers(self.strains) @ self.window).transpose(0, 2, 1))
        spread = np.einsum("skij,sklj->sil", carried, carried)
        share = 0.5 * np.sqrt(np.trace(spread, axis1=1, axis2=2))[:, None, None]
        back = np.linalg.inv(moves)
        return (
            self.floor**2
            * back
            @ ((1 + share) * np.eye(3) + (1 + 1 / share) * spread)
            @ back.transpose(0, 2, 1)
        )


def _enclosing(ellipsoids: Floats) -> Floats:
    """(3, 3) a small ellipsoid around all of (n, 3, 3), found by weighting those that stick out."""
    weights = np.ones(len(ellipsoids))
    for _ in range(8):
        mean = np.tensordot(weights, ellipsoids, 1)
        whiten = np.linalg.inv(np.linalg.cholesky(mean))
        reach = np.linalg.eigvalsh(whiten @ ellipsoids @ whiten.T)[:, 2]
        weights *= reach
    return mean * reach.max()


def _sunflower(count: int) -> Floats:
    """(count, 2) points spread evenly over the unit disc, in an order that jumps about."""
    index = (37 * np.arange(count) + 11) % count
    angles = index * math.pi * (3 - math.sqrt(5))
    return np.sqrt((index + 0.5) / count)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])


def _monomials(vectors: Floats) -> Floats:
    """(6, n) xx, xy, xz, yy, yz and zz of (3, n) vectors."""
    return vectors[_ROWS] * vectors[_COLUMNS]


def _folded(forms: Floats) -> Floats:
    """(..., 6) the coefficients that (..., 3, 3) quadratic forms give those monomials."""
    return (forms[..., _ROWS, _COLUMNS] + forms[..., _COLUMNS, _ROWS]) / np.where(_ROWS == _COLUMNS, 2, 1)


def _volume_and_faces(basis: Floats) -> tuple[float, list[float]]:
    a, b, c = basis.T.tolist()
    normals = [
        (p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0])
        for p, q in ((b, c), (c, a), (a, b))
    ]
    x, y, z = normals[0]
    return a[0] * x + a[1] * y + a[2] * z, [math.hypot(*normal) for normal in normals]
