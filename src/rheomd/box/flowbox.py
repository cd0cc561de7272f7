"""The periodic cell of a flow, for any length of time."""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from rheomd.box.orbit import Request
from rheomd.box.schemes import SCHEME_NAMES, choose
from rheomd.box.weak import with_enough_digits
from rheomd.checks import Floats, finite, finite_array, one_of, positive
from rheomd.errors import InputError
from rheomd.flow.gradient import Flow
from rheomd.flow.structure import analyse
from rheomd.lattice import reduced

_LARGEST_ASPECT = 1e6
_LARGEST_LENGTH = 1e50
_LARGEST_STRAIN = 1e18


class FlowBox:
    """A lattice that deforms with a flow, and whose points stay apart for ever.

    Args:
        gradient: a `Flow`, or what `Flow` accepts.
        volume: of the cell. Ignored when there is a `start`.
        scheme: "auto" takes the construction that guarantees the largest `min_distance`.
        start: (3, 3) the user's own cell, with its vectors as columns. It is rotated, never deformed.
        least_strain: zero or less. The box holds from this time on, for flows that are run in reverse.
    """

    def __init__(
        self,
        gradient: Flow | ArrayLike | str,
        volume: float = 1.0,
        scheme: str = "auto",
        start: ArrayLike | None = None,
        *,
        least_strain: float = 0.0,
    ) -> None:
        self._flow = gradient if isinstance(gradient, Flow) else Flow(gradient)
        self._volume = positive("volume", volume)
        one_of("scheme", scheme, SCHEME_NAMES)
        self._least_strain = _checked_least_strain(least_strain)
        self._start = None if start is None else _checked_cell(start)
        if self._start is not None:
            self._volume = abs(float(np.dot(self._start[0], np.cross(*self._start[1:]))))
        self._length = math.cbrt(self._volume)
        structure = analyse(self._flow.gradient)
        self._scale, self._frame = structure.scale, structure.frame
        cell = None if self._start is None else self._frame.T @ self._start / self._length
        request = Request(structure, cell, self._least_strain * self._scale)
        self._scheme, orbit = choose(request, scheme)
        self._orbit = with_enough_digits(orbit, request)
        self._placement = self._length * self._frame

    def basis(self, t: float) -> Floats:
        """(3, 3) a reduced, right-handed basis of the lattice exp(A t) basis(0), as columns."""
        t = finite("t", t)
        if t < self._least_strain:
            # A protocol's strain may undershoot its own least value by round-off.
            if t < self._least_strain - 1e-9 * (1 / self._scale - self._least_strain):
                raise InputError(
                    f"This box holds for t >= {self._least_strain:g}, not {t:g}. "
                    "Give FlowBox a least_strain to go further back."
                )
            t = self._least_strain
        if abs(t * self._scale) > _LARGEST_STRAIN:
            raise InputError(f"t = {t:g} is beyond a strain of {_LARGEST_STRAIN:g}, where a box ends.")
        return self._placement @ reduced(self._orbit.basis(t * self._scale))

    @property
    def min_distance(self) -> float:
        """A particle never comes closer than this to its own image."""
        return self._length * float(self._orbit.distance)

    @property
    def scheme(self) -> str:
        """The construction in use; never "auto"."""
        return self._scheme

    @property
    def flow(self) -> Flow:
        return self._flow

    @property
    def volume(self) -> float:
        return self._volume

    @property
    def least_strain(self) -> float:
        return self._least_strain

    @property
    def start(self) -> Floats | None:
        """(3, 3) the cell as it was given, or None."""
        return None if self._start is None else self._start.copy()

    @property
    def rotation(self) -> Floats:
        """(3, 3) the rotation Q for which Q @ start spans the lattice of basis(0)."""
        return np.eye(3) + self._frame @ (self._orbit.rotation - np.eye(3)) @ self._frame.T

    def __reduce__(self) -> tuple[object, ...]:
        """The arguments fix the box, so a copy or another process needs only them."""
        rebuild = partial(FlowBox, least_strain=self._least_strain)
        return rebuild, (self._flow, self._volume, self._scheme, self._start)

    def __repr__(self) -> str:
        return f"<FlowBox {self._scheme}, min_distance {self.min_distance:.4g}, of {self._flow!r}>"


def _checked_least_strain(value: float) -> float:
    if isinstance(value, float) and value == -math.inf:
        return -math.inf
    if finite("least_strain", value) > 0:
        raise InputError(f"least_strain must be zero or less, not {value:g}.")
    return float(value)


def _checked_cell(start: ArrayLike) -> Floats:
    cell = finite_array("start", start, (3, 3))
    longest, _, thinnest = np.linalg.svd(cell, compute_uv=False)
    if not thinnest > longest / _LARGEST_ASPECT:
        raise InputError(
            "start is flat, or over a million times as long as it is thick. "
            "Its columns must be three independent cell vectors."
        )
    if not 1 / _LARGEST_LENGTH < longest < _LARGEST_LENGTH:
        raise InputError(f"start must measure between {1 / _LARGEST_LENGTH:g} and {_LARGEST_LENGTH:g}.")
    return cell
