"""The stress relaxation modulus and the zero-rate viscosity, from stress fluctuations at rest."""

from dataclasses import dataclass

import numpy as np

from rheomd.analysis.correlated import variance_of_mean
from rheomd.analysis.correlator import Correlator
from rheomd.analysis.estimate import Estimate
from rheomd.checks import Floats

FEWEST_SAMPLES = 128
_PLATEAU_SPAN = 4
_PLATEAU_SIGMAS = 2.0
_RELAXATIONS_NEEDED = 100


@dataclass(frozen=True, eq=False)
class GreenKubo:
    """Linear response at rest.

    Attributes:
        viscosity: the integral of G(t) up to `cutoff`: the zero-rate limit of every flow's viscosity.
        cutoff: twice the time after which the integral no longer changes by more than its noise.
        time: (m,) lags.
        modulus: (m,) G(t) = V / T <P_xy(0) P_xy(t)>, averaged over the five shear components.
        running_viscosity: (m,) the integral of G up to each lag.
    """

    viscosity: Estimate
    cutoff: float
    time: Floats
    modulus: Estimate
    running_viscosity: Estimate


def green_kubo(
    correlator: Correlator, interval: float, volume: float, temperature: float
) -> tuple[GreenKubo | None, list[str]]:
    """The response and its warnings, from shear stresses sampled `interval` apart."""
    if correlator.count < FEWEST_SAMPLES or temperature <= 0:
        return None, [
            f"The run is too short or too cold for Green-Kubo: it takes {FEWEST_SAMPLES} samples above zero "
            f"temperature, and has {correlator.count}. Run for longer."
        ]
    lags, mean, binned = correlator.correlation()
    time, scale = lags * interval, volume / temperature
    modulus = Estimate(scale * mean, _errors(scale * binned))
    binned_integral = _running_integral(time, scale * binned)
    running = Estimate(_running_integral(time, modulus.mean), _errors(binned_integral))
    plateau = _plateau_start(time, running.mean, binned_integral)
    end = len(time) - 1 if plateau is None else int(np.searchsorted(time, 2 * time[plateau]))
    warnings = []
    if plateau is None or time[plateau] * _RELAXATIONS_NEEDED > correlator.count * interval:
        warnings.append(
            "The run is too short for the Green-Kubo integral to level off, so its viscosity is likely "
            "too low. Run for longer."
        )
    if modulus.mean[1] < modulus.mean[0] / 2:
        warnings.append(
            "G(t) loses over half its height between two samples, too fast for the Green-Kubo integral to "
            "follow. Lower sample_every."
        )
    return GreenKubo(running[end], float(time[end]), time, modulus, running), warnings


def _errors(binned: Floats) -> Floats:
    return np.sqrt(variance_of_mean(binned))


def _running_integral(time: Floats, values: Floats) -> Floats:
    """The trapezoid rule along the last axis, from zero up to each time."""
    areas = np.diff(time) * (values[..., 1:] + values[..., :-1]) / 2
    return np.concatenate([np.zeros_like(values[..., :1]), np.cumsum(areas, axis=-1)], axis=-1)


def _plateau_start(time: Floats, integral: Floats, binned: Floats) -> int | None:
    """The first lag from which the integral stays level, within its noise, up to four times that lag."""
    for start in np.flatnonzero((time > 0) & (time * _PLATEAU_SPAN <= time[-1])):
        later = np.flatnonzero((time >= 2 * time[start]) & (time <= _PLATEAU_SPAN * time[start]))
        noise = _errors(binned[:, later] - binned[:, [start]])
        if np.all(np.abs(integral[later] - integral[start]) <= _PLATEAU_SIGMAS * noise):
            return int(start)
    return None
