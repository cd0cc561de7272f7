"""Without a thermostat, the energy gained is the flow's work."""

import numpy as np
import pytest

import rheomd
from tests.support.engine import GENERAL, chains, liquid, simulate

CASES = {
    "fluid": lambda: {"system": liquid()},
    "oscillating": lambda: {"system": liquid(), "protocol": rheomd.Oscillation(0.3, 5.0)},
    "melt with angles": lambda: {
        "system": chains(25, 20, True),
        "forces": rheomd.ForceField(angle=rheomd.CosineAngle(1.0)),
    },
}


def imbalance(dt, settings):
    """The root mean square over time of the energy gained less the integral of -V P:A, and the gain."""
    simulation = simulate(**settings, thermostat=rheomd.NoThermostat(), dt=dt, sample_every=1)
    blocks = [simulation.sample(), *simulation.blocks(0.4)]
    energy = np.concatenate([each.kinetic_energy + each.potential_energy for each in blocks])
    power = np.concatenate(
        [
            -each.volume * each.rate_factor * (each.pressure * GENERAL.gradient).sum(axis=(1, 2))
            for each in blocks
        ]
    )
    work = np.cumsum(power[1:] + power[:-1]) * dt / 2 / len(simulation.system)
    return np.sqrt(np.mean((energy[1:] - energy[0] - work) ** 2)), np.abs(work).max()


@pytest.mark.parametrize("case", CASES)
def test_the_error_falls_as_dt_squared(case):
    steps = np.array([0.004, 0.002, 0.001, 0.0005])
    errors, gains = np.transpose([imbalance(dt, CASES[case]()) for dt in steps])
    assert np.polyfit(np.log(steps), np.log(errors), 1)[0] == pytest.approx(2, abs=0.2)
    assert errors[-1] < 1e-4 * gains[-1]
