import numpy as np
import pytest

from rheomd.system.velocities import thermal_velocities


def test_exact_temperature_no_momentum_and_equipartition():
    masses = np.tile([1.0, 9.0], 5000)
    velocities = thermal_velocities(masses, 0.7, np.random.default_rng(0))
    energies = masses * np.square(velocities).sum(axis=1)
    assert energies.sum() / (3 * len(masses) - 3) == pytest.approx(0.7, rel=1e-12)
    np.testing.assert_allclose(masses @ velocities, 0, atol=1e-9)
    assert energies[::2].mean() == pytest.approx(energies[1::2].mean(), rel=0.06)
