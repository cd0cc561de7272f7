import itertools
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rheomd.analysis.moduli import Wave
from rheomd.analysis.recorder import Recorder
from rheomd.analysis.result import Result
from rheomd.errors import InputError
from tests.support.signals import INTERVAL, isotropic_noise, part_of, samples_of

REST = np.zeros((3, 3))
SHEAR = np.array([[0, 0.5, 0], [0, 0, 0], [0, 0, 0]])
GENERAL = np.array([[0.3, 0.5, 0], [-0.1, -0.1, 0.2], [0.4, 0, -0.2]])
SPIN = SHEAR - SHEAR.T


def recorder_for(samples, gradient, **options):
    return Recorder(part_of(samples, 0, 1), gradient=gradient, particles=80, interval=INTERVAL, **options)


def result_of(recorder):
    found, warnings = recorder.findings()
    return Result(**found, particles=80, steps=0, loop_seconds=0.0, seed=0, box={}, warnings=tuple(warnings))


def recorded(samples, gradient, **options):
    recorder = recorder_for(samples, gradient, **options)
    recorder.add(samples)
    return result_of(recorder)


def newtonian(gradient, rows=900, viscosity=2.5):
    return np.tile(6 * np.eye(3) - viscosity * (gradient + gradient.T), (rows, 1, 1))


@pytest.mark.parametrize("gradient", [SHEAR, GENERAL])
def test_a_newtonian_stress_gives_its_viscosity(gradient):
    result = recorded(samples_of(newtonian(gradient)), gradient)
    assert result.viscosity.mean == pytest.approx(2.5)
    assert result.mean_pressure.mean == pytest.approx(6)
    assert result.density.mean == pytest.approx(0.8)
    assert result.warnings == ()
    np.testing.assert_allclose(sum(p.mean for p in result.pressure_parts.values()), result.pressure.mean)


def test_normal_stress_differences_are_of_the_stress_not_the_pressure():
    result = recorded(samples_of(np.tile(np.diag([1.0, 4.0, 2.0]), (50, 1, 1))), SHEAR)
    assert result.first_normal_stress_difference.mean == pytest.approx(3)
    assert result.second_normal_stress_difference.mean == pytest.approx(-2)


@pytest.mark.parametrize("gradient", [REST, SPIN])
def test_no_viscosity_without_a_rate_of_strain(gradient):
    assert recorded(samples_of(newtonian(gradient)), gradient).to_dict()["viscosity"] is None


def test_a_held_rate_factor_scales_the_viscosity_and_a_changing_one_has_none():
    assert recorded(samples_of(newtonian(-2 * SHEAR), -2.0), SHEAR).viscosity.mean == pytest.approx(2.5)
    assert recorded(samples_of(newtonian(REST), 0.0), SHEAR).viscosity is None
    ramp = recorded(samples_of(newtonian(SHEAR), np.linspace(0, 1, 900)), SHEAR)
    assert (ramp.viscosity, ramp.pressure.error) == (None, None)
    assert "rate changed" in ramp.warnings[0]


@pytest.mark.parametrize("options", [{}, {"correlate": True}, {"wave": Wave(1, 30)}])
@pytest.mark.parametrize("rows", [1, 2, 7, 8, 9, 11, 31, 32, 33, 128])
def test_short_runs_warn_of_missing_errors_and_never_give_nan(rows, options):
    result = recorded(samples_of(isotropic_noise(np.random.default_rng(0), rows, 5)), SHEAR, **options)
    json.dumps(result.to_dict(), allow_nan=False)
    if rows < 8:
        assert result.pressure.error is None
    if rows < 32:
        assert any("too short" in warning for warning in result.warnings)


def test_a_drifting_stress_is_named():
    pressure = isotropic_noise(np.random.default_rng(0), 900, 5)
    pressure[:, 0, 1] += np.linspace(0, 20, 900)
    assert recorded(samples_of(pressure), SHEAR).warnings[0].startswith("Still drifting: viscosity.")


@settings(max_examples=8)
@given(st.lists(st.integers(0, 2500), max_size=6), st.sampled_from([None, Wave(0.3, 1.7)]), st.booleans())
def test_splits_and_restores_change_no_bit(cuts, wave, restore):
    samples = samples_of(isotropic_noise(np.random.default_rng(0), 2500, 5))
    options = {"wave": wave, "correlate": wave is None}
    recorder = recorder_for(samples, GENERAL, **options)
    edges = [0, *sorted(cuts), 2500]
    for start, stop in itertools.pairwise(edges):
        recorder.add(part_of(samples, start, stop))
        if restore:
            saved, recorder = recorder.to_arrays(), recorder_for(samples, GENERAL, **options)
            recorder.restore(saved)
    assert result_of(recorder).to_dict() == recorded(samples, GENERAL, **options).to_dict()


def test_state_stays_small_and_every_array_of_it_is_needed():
    samples = samples_of(isotropic_noise(np.random.default_rng(0), 4000, 5))
    recorder = recorder_for(samples, REST, correlate=True)
    sizes = []
    for _ in range(16):
        recorder.add(samples)
        sizes.append(sum(array.nbytes for array in recorder.to_arrays().values()))
    assert sizes[-1] < 1.5 * sizes[0]
    saved = recorder.to_arrays()
    for lost in saved:
        with pytest.raises(InputError, match="saved"):
            recorder_for(samples, REST, correlate=True).restore({k: saved[k] for k in saved if k != lost})


def test_green_kubo_finds_an_exponential_modulus_with_honest_errors():
    rng = np.random.default_rng(0)
    runs = [recorded(samples_of(isotropic_noise(rng, 8000, 6)), REST, correlate=True) for _ in range(30)]
    height, time = 100 / 2.0, runs[0].green_kubo.time
    moduli = [run.green_kubo.modulus for run in runs]
    misses = [(g.mean - height * np.exp(-time / (6 * INTERVAL))) / g.error for g in moduli]
    assert np.sqrt(np.mean(np.square(misses))) == pytest.approx(1, abs=0.15)
    viscosities = [run.green_kubo.viscosity for run in runs]
    misses = [(eta.mean - height * 6 * INTERVAL) / eta.error for eta in viscosities]
    assert abs(np.mean(misses)) < 3 / np.sqrt(30)
    assert np.std(misses) == pytest.approx(1, abs=0.4)
    assert sum("Green-Kubo" in " ".join(run.warnings) for run in runs) <= 2


@pytest.mark.parametrize(("memory", "complaint"), [(300, "level off"), (0.5, "Lower sample_every")])
def test_green_kubo_warns_of_a_decay_too_slow_or_too_fast(memory, complaint):
    samples = samples_of(isotropic_noise(np.random.default_rng(0), 4000, memory))
    assert complaint in " ".join(recorded(samples, REST, correlate=True).warnings)


def oscillating(rows, wave):
    """A solid part of modulus 3 and a liquid part of viscosity 2, under the gradient GENERAL."""
    phase = wave.frequency * INTERVAL * np.arange(1, rows + 1)
    strain, rate = wave.amplitude * np.sin(phase), wave.amplitude * wave.frequency * np.cos(phase)
    return 6 * np.eye(3) - (3 * strain + 2 * rate)[:, None, None] * (GENERAL + GENERAL.T), rate


def test_moduli_come_from_whole_cycles_only():
    wave = Wave(0.4, 1.7)
    pressure, rate = oscillating(700, wave)
    pressure[555:] = 1000  # after the third cycle
    result = recorded(samples_of(pressure, rate), GENERAL, wave=wave)
    assert (result.moduli.cycles, result.viscosity) == (3, None)
    assert (result.moduli.storage.mean, result.moduli.loss.mean) == pytest.approx((3, 2 * 1.7))
    assert result.mean_pressure.mean == pytest.approx(6)


def test_errors_of_the_moduli_match_their_scatter():
    rng, wave = np.random.default_rng(0), Wave(0.4, 1.7)
    pressure, rate = oscillating(1500, wave)
    noisy = [samples_of(pressure + isotropic_noise(rng, 1500, 5), rate) for _ in range(40)]
    moduli = [recorded(samples, GENERAL, wave=wave).moduli for samples in noisy]
    misses = [[(m.storage.mean - 3) / m.storage.error, (m.loss.mean - 3.4) / m.loss.error] for m in moduli]
    assert np.sqrt(np.mean(np.square(misses))) == pytest.approx(1, abs=0.25)


def test_green_kubo_follows_a_weak_slow_tail_that_it_sees_or_is_told_of():
    rng = np.random.default_rng(0)
    for rows, chain_time in ((200_000, 0.0), (20_000, 300 * INTERVAL)):
        samples = samples_of(isotropic_noise(rng, rows, 3) + 0.07 * isotropic_noise(rng, rows, 300))
        recorder = recorder_for(samples, REST, correlate=True)
        recorder.add(samples)
        viscosity = recorder.findings(chain_time)[0]["green_kubo"].viscosity
        assert viscosity.mean == pytest.approx(50 * INTERVAL * (3 + 0.07**2 * 300), abs=3 * viscosity.error)
