"""The standard error of the mean of a correlated series, and whether to trust it.

Every function takes an (n, columns) array and treats each column as a series of its own.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rheomd.checks import Floats

FEWEST_SAMPLES = 8
"""Below this no error is given."""

TRUSTED_SAMPLES = 32
TRUSTED_MEMORIES = 40
"""An error is trusted from a series of this many samples, and this many times its memory."""

_WIDEST_WINDOW = 6
_DRIFT_SIGMAS = 4.0
_MISMATCH_SIGMAS = 2.6
_ROUND_OFF = 1e-11


class Noise(NamedTuple):
    """(columns,) each.

    Attributes:
        variance: of the mean.
        memory: the mean lag of the autocovariance, in rows. It is the decay time of an exponential, and
            unlike the integrated correlation time it is not shortened by fast noise on top.
    """

    variance: Floats
    memory: Floats


def noise_of_mean(series: Floats) -> Noise:
    """Coarsen the series until its autocovariance is short and long batches agree with its sum.

    On the raw series, fast noise or the first dip of a vibration ends the sum early and hides any slow
    tail. Coarsening averages both away, and leaves the tail standing.
    """
    ladder = [_fluctuations(series)]
    while len(ladder[-1]) >= 2 * FEWEST_SAMPLES:
        ladder.append(_halved(ladder[-1]))
    variance, memory = np.zeros((2, series.shape[1]))
    unsettled = np.flatnonzero(ladder[0].any(axis=0))
    for level, coarse in enumerate(ladder):
        power, lag, window = _summed_autocovariance(coarse[:, unsettled])
        variance[unsettled] = power * 2**level / len(series)
        memory[unsettled] = lag * 2**level
        batches = [means[:, unsettled] for means in ladder[level + 1 :]]
        unsettled = unsettled[(window > _WIDEST_WINDOW) | _contradicted(power, window, batches)]
        if len(unsettled) == 0 or len(coarse) < 2 * TRUSTED_SAMPLES:
            break
    return Noise(variance, memory)


def too_short(series: Floats) -> NDArray[np.bool_]:
    """(columns,) whether the series holds too few of its own memory times to trust its error."""
    if len(series) < TRUSTED_SAMPLES:
        return np.asarray(_fluctuations(series).any(axis=0))
    return noise_of_mean(series).memory * TRUSTED_MEMORIES > len(series)


def drifting(series: Floats) -> NDArray[np.bool_]:
    """(columns,) whether the first tenth or third differs from the last half by more than noise would."""
    n = len(series)
    if n < TRUSTED_SAMPLES:
        return np.zeros(series.shape[1], dtype=bool)
    series = _fluctuations(series)
    # A drift would inflate the noise that it is judged by, so leave out the start and any trend.
    later = _detrended(series[n // 5 :])
    power = noise_of_mean(later).variance * len(later)
    end = series[n // 2 :]
    found = np.zeros(series.shape[1], dtype=bool)
    for start in (series[: n // 10], series[: n // 3]):
        allowed = _DRIFT_SIGMAS * np.sqrt(power * (1 / len(start) + 1 / len(end)))
        found |= np.abs(start.mean(axis=0) - end.mean(axis=0)) > allowed
    return found


def _fluctuations(series: Floats) -> Floats:
    """Departures from the mean; exactly zero for a quantity that is held constant to round-off."""
    varies = np.ptp(series, axis=0) > _ROUND_OFF * np.abs(series).max(axis=0)
    return (series - series.mean(axis=0)) * varies


def _halved(series: Floats) -> Floats:
    return (series[:-1:2] + series[1::2]) / 2


def _detrended(series: Floats) -> Floats:
    ramp = np.linspace(-1, 1, len(series))[:, None]
    return series - ramp * (ramp * series).sum(axis=0) / (ramp**2).sum()


def _summed_autocovariance(series: Floats) -> tuple[Floats, Floats, Floats]:
    """Geyer's initial monotone sequence: n times the variance of the mean, the mean lag, the window."""
    n = len(series)
    size = 1 << (2 * n - 1).bit_length()
    spectrum = np.fft.rfft(series - series.mean(axis=0), size, axis=0)
    covariance = np.fft.irfft(spectrum.real**2 + spectrum.imag**2, size, axis=0)[: n // 2] / n
    pairs = np.maximum(np.minimum.accumulate(2 * _halved(covariance), axis=0), 0)
    window = 2.0 * np.count_nonzero(pairs, axis=0)
    total = pairs.sum(axis=0)
    lags = 2.0 * np.arange(len(pairs))[:, None] + 0.5
    mean_lag = (lags * pairs).sum(axis=0) / np.where(total > 0, total, 1)
    # An alternating series can drive the sum below zero; never claim much less than white noise.
    power = np.maximum(2 * total - covariance[0], covariance[0] / 4)
    # Subtracting the series' own mean lowered every term of the sum by the variance of that mean.
    return power / np.maximum(1 - (2 * window - 1) / n, 0.25), mean_lag, window


def _contradicted(power: Floats, window: Floats, batches: list[Floats]) -> NDArray[np.bool_]:
    """Whether the means of batches of 2, 4, 8, ... rows scatter more, or less, than `power` predicts."""
    found = np.zeros(len(power), dtype=bool)
    for level, means in enumerate(batches, start=1):
        ratio = means.var(axis=0, ddof=1) * 2**level / np.where(power > 0, power, 1)
        # The cube root of a chi-squared variable is nearly normal (Wilson and Hilferty).
        spread = 2 / (9 * (len(means) - 1))
        sigmas = (np.cbrt(ratio) - 1 + spread) / np.sqrt(spread)
        # Batches not much longer than the window are correlated, and rightly scatter less.
        found |= (sigmas > _MISMATCH_SIGMAS) | ((sigmas < -_MISMATCH_SIGMAS) & (2**level >= 4 * window))
    return found
