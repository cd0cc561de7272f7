"""Random processes whose correlations are known exactly, and Samples made from them."""

import dataclasses

import numpy as np
from scipy.signal import lfilter

from rheomd.system.samples import Samples

INTERVAL = 0.02


def relaxing(rng, rows, columns, memory, frequency=0.0):
    """Stationary noise whose autocovariance at lag k is exp(-k / memory) cos(frequency k)."""
    carry = np.exp(-1 / memory + 1j * frequency)
    kicks = rng.normal(size=(columns, rows)) + 1j * rng.normal(size=(columns, rows))
    kicks[:, 1:] *= np.sqrt(1 - abs(carry) ** 2)
    return lfilter([1], [1, -carry], kicks).real.T


def exact_variance_of_mean(rows, memory, frequency=0.0):
    lags = np.arange(1, rows)
    return (1 + 2 * np.sum((1 - lags / rows) * np.exp(-lags / memory) * np.cos(frequency * lags))) / rows


def isotropic_noise(rng, rows, memory):
    """(rows, 3, 3) symmetric tensors of an isotropic ensemble, with unit variance off the diagonal."""
    entries = relaxing(rng, rows, 9, memory).reshape(rows, 3, 3)
    return (entries + entries.transpose(0, 2, 1)) / np.sqrt(2)


def samples_of(pressure, rate_factor=1.0, volume=100.0, temperature=2.0):
    """Samples with this (n, 3, 3) pressure, a quarter of it kinetic."""
    ones = np.ones(len(pressure))
    step = 10 * np.arange(1, len(pressure) + 1)
    return Samples(
        step=step,
        time=step * INTERVAL / 10,
        rate_factor=rate_factor * ones,
        rate_factor_integral=np.cumsum(rate_factor * ones) * INTERVAL,
        volume=volume * ones,
        temperature=temperature * ones,
        kinetic_energy=1.5 * temperature * ones,
        pressure_parts={"kinetic": pressure / 4, "pair": 3 * pressure / 4},
        energy_parts={"pair": 1 + pressure[:, 2, 2]},
    )


def part_of(samples, start, stop):
    def cut(value):
        return {k: v[start:stop] for k, v in value.items()} if isinstance(value, dict) else value[start:stop]

    return Samples(**{f.name: cut(getattr(samples, f.name)) for f in dataclasses.fields(samples)})
