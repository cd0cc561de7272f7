import numpy as np
import pytest

from rheomd import Flow, Simulation, fluid


@pytest.mark.parametrize("particles", [256, 432, 509, 512])  # The first two would fit fcc and bcc.
def test_the_starting_lattice_has_melted_within_the_default_equilibration(particles):
    simulation = Simulation(fluid(particles, seed=0), Flow.named("rest"), temperature=0.722, seed=0)
    assert highest_bragg_peak(simulation.system) > 0.7 * particles
    simulation.run(2)
    assert highest_bragg_peak(simulation.system) < 0.15 * particles


def highest_bragg_peak(system):
    """The largest structure factor at any wave vector of the cell: N in a crystal, about 20 in a liquid."""
    fractions = np.linalg.solve(system.cell, system.positions.T)
    waves = np.exp(2j * np.pi * fractions[..., None] * np.arange(-11, 12))
    factors = np.abs(np.einsum("ni,nj,nk->ijk", *waves)) ** 2 / len(system)
    factors[11, 11, 11] = 0
    return factors.max()
