import numpy as np
import pytest

from rheomd.analysis.bins import Bins
from rheomd.analysis.correlated import drifting, too_short, variance_of_mean
from tests.support.signals import exact_variance_of_mean, relaxing

RUNS = 300

# rows, then (amplitude, memory, frequency) of each independent part
PROCESSES = {
    "white": (900, [(1, 0.1, 0)]),
    "default run": (900, [(1, 5, 0)]),
    "slow tail under fast noise": (8000, [(1, 1, 0), (0.1, 100, 0)]),
    "slow tail behind a vibration": (900, [(1, 5, 1.5), (0.2, 10, 0)]),
}


@pytest.mark.parametrize(("rows", "parts"), PROCESSES.values(), ids=PROCESSES)
def test_errors_match_the_exact_scatter_and_rarely_warn(rows, parts):
    rng = np.random.default_rng(0)
    series = sum(size * relaxing(rng, rows, RUNS, *shape) for size, *shape in parts)
    exact = sum(size**2 * exact_variance_of_mean(rows, *shape) for size, *shape in parts)
    binned = Bins.empty(RUNS).extended(series).means
    errors = np.sqrt(variance_of_mean(binned))
    assert errors.mean() == pytest.approx(np.sqrt(exact), rel=0.1)
    assert np.mean(np.abs(series.mean(axis=0)) < 2 * errors) > 0.89
    assert np.mean(too_short(binned) | drifting(binned)) < 0.06


@pytest.mark.parametrize("fast_noise", [0, 1])
def test_a_run_of_six_decay_times_is_too_short(fast_noise):
    rng = np.random.default_rng(0)
    series = relaxing(rng, 900, RUNS, 150) + fast_noise * rng.normal(size=(900, RUNS))
    assert too_short(series).mean() > 0.9


@pytest.mark.parametrize("drift", [np.linspace(0, 5, 900), 10 * np.exp(-np.arange(900) / 40)])
def test_a_trend_or_a_transient_is_drift(drift):
    assert drifting(relaxing(np.random.default_rng(0), 900, RUNS, 5) + drift[:, None]).mean() > 0.95


def test_round_off_in_a_constant_is_neither_noise_nor_drift():
    series = np.column_stack([0.722 + 1e-16 * np.arange(900), np.zeros(900)])
    assert not variance_of_mean(series).any()
    assert not (too_short(series) | drifting(series)).any()
