"""The standard error of the mean of a correlated series, and whether to trust it.

Every function takes an (n, columns) array and treats each column as a series of its own.
"""

import numpy as np
from numpy.typing import NDArray

from rheomd.checks import Floats

FEWEST_SAMPLES = 8
"""Below this no error is given."""

_TRUSTED_SAMPLES = 32
_SLOWEST_MODES, _FASTER_MODES = np.arange(1, 6), np.arange(11, 41)
_STEEPEST_SPECTRUM = 5.0  # a flat spectrum passes this by chance about twice in a thousand
_WIDEST_WINDOW = 6
_DRIFT_SIGMAS = 4.5
_MISMATCH_SIGMAS = 2.6
_ROUND_OFF = 1e-11


def variance_of_mean(series: Floats) -> Floats:
    """(columns,) Coarsen the series until its autocovariance is short and long batches agree with its sum.

    On the raw series, fast noise or the first dip of a vibration ends the sum early and hides any slow
    tail. Coarsening averages both away, and leaves the tail standing.
    """
    ladder = [_fluctuations(series)]
    while len(ladder[-1]) >= 2 * FEWEST_SAMPLES:
        ladder.append(_halved(ladder[-1]))
    variance = np.zeros(series.shape[1])
    unsettled = np.flatnonzero(ladder[0].any(axis=0))
    for level, coarse in enumerate(ladder):
        power, window = _summed_autocovariance(coarse[:, unsettled])
        variance[unsettled] = power * 2**level / len(series)
        batches = [means[:, unsettled] for means in ladder[level + 1 :]]
        unsettled = unsettled[(window > _WIDEST_WINDOW) | _contradicted(power, window, batches)]
        if len(unsettled) == 0 or len(coarse) < 2 * _TRUSTED_SAMPLES:
            break
    return variance


def too_short(series: Floats) -> NDArray[np.bool_]:
    """(columns,) whether the spectrum still rises towards the slowest variations that the series can hold.

    An error is the height of the spectrum at zero frequency, which a series shows only if it is long enough
    to reach the plateau there. That takes about 30 times its slowest decay time, whatever fast noise it has.
    """
    n, series = len(series), _fluctuations(series)
    if n < _TRUSTED_SAMPLES:
        return np.asarray(series.any(axis=0))
    slow, faster = (_cosine_power(series, modes[modes < n]) for modes in (_SLOWEST_MODES, _FASTER_MODES))
    return slow > _STEEPEST_SPECTRUM * faster


def drifting(series: Floats) -> NDArray[np.bool_]:
    """(columns,) whether the first tenth or third differs from the last half by more than noise would."""
    n = len(series)
    if n < _TRUSTED_SAMPLES:
        return np.zeros(series.shape[1], dtype=bool)
    series = _fluctuations(series)
    # A drift would inflate the noise that it is judged by, so leave out the start and any trend.
    later = _detrended(series[n // 5 :])
    power = variance_of_mean(later) * len(later)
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


def _cosine_power(series: Floats, modes: NDArray[np.int_]) -> Floats:
    """The mean power in the cosines that fit these numbers of half waves into the series."""
    cosines = np.cos(np.pi / len(series) * np.outer(modes, np.arange(len(series)) + 0.5))
    return np.square(cosines @ series).mean(axis=0)


def _summed_autocovariance(series: Floats) -> tuple[Floats, Floats]:
    """Geyer's initial monotone sequence: n times the variance of the mean, and the lags summed."""
    n = len(series)
    size = 1 << (2 * n - 1).bit_length()
    spectrum = np.fft.rfft(series - series.mean(axis=0), size, axis=0)
    covariance = np.fft.irfft(spectrum.real**2 + spectrum.imag**2, size, axis=0)[: n // 2] / n
    pairs = np.maximum(np.minimum.accumulate(2 * _halved(covariance), axis=0), 0)
    window = 2.0 * np.count_nonzero(pairs, axis=0)
    # An alternating series can drive the sum below zero; never claim much less than white noise.
    power = np.maximum(2 * pairs.sum(axis=0) - covariance[0], covariance[0] / 4)
    # Subtracting the series' own mean lowered every term of the sum by the variance of that mean.
    return power / np.maximum(1 - (2 * window - 1) / n, 0.25), window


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
