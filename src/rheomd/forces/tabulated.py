"""Pair potentials that the user gives as a table or as a Python function."""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from rheomd.checks import Floats, finite_array, non_negative
from rheomd.errors import InputError
from rheomd.forces import piecewise
from rheomd.forces.potential import PairPotential, length

_MOST_POINTS = 100_000
_WORST_FIT = 1e-6
_SLOPE_POINTS = 7
_STEEPEST = 1e200


def _numbers(name: str, values: Any) -> tuple[float, ...]:
    return tuple(finite_array(name, values, (None,)).tolist())


@np.errstate(all="ignore")
def _local_slopes(distances: Floats, energies: Floats) -> Floats:
    """At each point, the slope of the polynomial through it and its nearest neighbours.

    A spline's own slopes depend on all points, so a core of 1e20 would ripple out to where pairs meet.
    """
    own, others = np.arange(len(distances))[:, None], min(_SLOPE_POINTS, len(distances)) - 1
    near = np.clip(own - others // 2, 0, len(distances) - 1 - others) + np.arange(others)
    near += near >= own
    offsets = distances[near] - distances[own]
    slopes = np.zeros(len(distances))
    for k in range(others):
        rest = np.delete(offsets, k, axis=1)
        weight = (rest / (rest - offsets[:, k, None])).prod(axis=1)
        slopes += weight * (energies[near[:, k]] - energies) / offsets[:, k]
    return slopes


class Tabulated(PairPotential):
    _law = piecewise.LAW

    @abstractmethod
    def _coefficients(self) -> Floats:
        """(pieces, 8), as `piecewise.interpolate` gives them."""

    def _terms(self) -> piecewise.Terms:
        pieces = len(self._coefficients())
        return piecewise.Terms(self.cutoff**2, self._inner, pieces / (self.cutoff - self._inner), 0.0)


@dataclass(frozen=True, repr=False)
class TabulatedPair(Tabulated):
    """A cubic Hermite spline through `energies` at increasing `distances`. The last distance is the cutoff.

    Its slopes are those of `forces` (-dE/dr), or else follow from the nearest points. Energies are not
    shifted. A pair that comes closer than the first distance stops the run.
    """

    distances: Any
    energies: Any
    forces: Any = None

    _style = "table"

    def __post_init__(self) -> None:
        self._check(_numbers, "distances", "energies", *(() if self.forces is None else ("forces",)))
        count = len(self.distances)
        if not 4 <= count <= _MOST_POINTS:
            raise InputError(f"A pair table needs from 4 to {_MOST_POINTS:,} distances, not {count:,}.")
        if len(self.energies) != count or (self.forces is not None and len(self.forces) != count):
            raise InputError("A pair table needs one energy, and one force if any, for each distance.")
        if self.distances[0] < 0 or not (np.diff(self.distances) > 0).all():
            raise InputError("A pair table's distances must increase from zero or more.")
        length("A pair table's last distance", self.cutoff)
        if self.forces is not None:
            self._require_matching_forces()
        if not np.abs(self._slopes()).max() < _STEEPEST:
            raise InputError(f"A pair table's forces must stay under {_STEEPEST:g}. Start it further out.")

    def _slopes(self) -> Floats:
        if self.forces is None:
            return _local_slopes(np.array(self.distances), np.array(self.energies))
        return np.negative(self.forces)

    @np.errstate(over="ignore", invalid="ignore")
    def _require_matching_forces(self) -> None:
        """However steep the core, an interval's drop lies between the work of the forces at its two ends."""
        works = np.array([self.forces[:-1], self.forces[1:]]) * np.diff(self.distances)
        drop = -np.diff(self.energies)
        misfit = drop - np.clip(drop, works.min(axis=0), works.max(axis=0))
        if not np.abs(misfit).sum() <= 0.25 * np.abs(drop).sum():
            raise InputError(
                "A pair table's forces must be -dE/dr of its energies, and these are not. "
                "Check their sign and the order of the columns, or leave the forces out."
            )

    def __repr__(self) -> str:
        return f"TabulatedPair({len(self.distances)} points from {self._inner:g} to {self.cutoff:g})"

    @property
    def cutoff(self) -> float:  # type: ignore[override]
        return self.distances[-1]

    @property
    def _inner(self) -> float:
        return self.distances[0]

    def _coefficients(self) -> Floats:
        from scipy.interpolate import CubicHermiteSpline

        spline = CubicHermiteSpline(self.distances, self.energies, self._slopes())
        steps = np.diff(self.distances)
        evenly_spaced = np.ptp(steps) < 1e-6 * steps.mean()
        pieces = len(steps) if evenly_spaced else max(piecewise.MOST_PIECES, len(steps))
        return piecewise.interpolate(spline, self._inner, self.cutoff, pieces)


@dataclass(frozen=True, repr=False)
class FittedPair(Tabulated):
    """Polynomials on equal pieces. This is how a CustomPair is stored, so that no code need be."""

    inner: float
    cutoff: float
    coefficients: Any

    _style = "fitted"

    def __post_init__(self) -> None:
        self._check(non_negative, "inner")
        self._check(length, "cutoff")
        self._check(_numbers, "coefficients")
        pieces, rest = divmod(len(self.coefficients), piecewise.COEFFICIENTS)
        if rest or not 1 <= pieces <= piecewise.MOST_PIECES or self.inner >= self.cutoff:
            raise InputError("A fitted pair needs inner under cutoff, and eight coefficients for each piece.")

    def __repr__(self) -> str:
        return f"{type(self).__name__}(from {self.inner:g} to {self.cutoff:g})"

    @property
    def _inner(self) -> float:
        return self.inner

    def _coefficients(self) -> Floats:
        return np.reshape(self.coefficients, (-1, piecewise.COEFFICIENTS))


class CustomPair(FittedPair):
    """The pair energy `function(r)`, any Python function of one number, shifted to zero at `cutoff`.

    The function is fitted once by polynomials of degree seven, to round-off where it is smooth. They
    run in the vector loop and give the force. A pair that comes closer than `inner` stops the run.
    """

    def __init__(self, function: Callable[[float], float], cutoff: float, inner: float) -> None:
        cutoff, inner = length("cutoff", cutoff), non_negative("inner", inner)
        if inner >= cutoff:
            raise InputError(f"inner ({inner:g}) must be less than the cutoff ({cutoff:g}).")
        energy = np.vectorize(lambda r: _checked_energy(function, float(r)), otypes=[float])
        fit = piecewise.fit(energy, inner, cutoff)
        if fit.error > _WORST_FIT:
            raise InputError(
                f"The pair energy jumps or has a sharp corner near r = {fit.worst_distance:.4g}, so it has "
                "no force there. Smooth it, or move inner or the cutoff past that distance."
            )
        fit.coefficients[:, 0] -= energy(cutoff)
        super().__init__(inner, cutoff, fit.coefficients.ravel())


def _checked_energy(function: Callable[[float], float], r: float) -> float:
    remedy = "It must return a finite number for every r from inner to the cutoff."
    try:
        energy = float(function(r))
    except (ArithmeticError, TypeError, ValueError) as error:
        raise InputError(f"The pair function failed at r = {r:g} ({error}). {remedy}") from error
    if not math.isfinite(energy):
        raise InputError(f"The pair function gave {energy} at r = {r:g}. {remedy}")
    return energy
