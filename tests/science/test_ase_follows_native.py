"""The ASE route and the native engine share the boxes but no forces and no integrator."""

import numpy as np
import pytest
from ase import Atoms, units
from ase.calculators.lj import LennardJones
from scipy.linalg import expm

from rheomd import Flow, NoThermostat, Schedule, Simulation, System, fluid
from rheomd.ase import SLLOD
from tests.support.systems import nearest_lengths

STEPS, DT = 150, 0.004
CASES = {
    "uniaxial": (Flow.named("uniaxial", 1.5), None, True),
    "general, reversed": (
        Flow("1 1.5 0; -0.3 -0.4 0.6; 0 0.2 -0.6"),
        Schedule([0.05, 0.2, 0.6, 0.7], [1, -2, -2, 0]),
        True,
    ),
    "shear, no thermostat": (Flow.named("shear", 1.5), None, False),
}


@pytest.mark.parametrize("case", CASES)
def test_the_same_trajectory_and_stress_across_a_remap(case):
    flow, protocol, held = CASES[case]
    sample = fluid(60, 0.7, seed=0)
    system = System(sample.positions, sample.cell, types=np.arange(60) % 2, masses=np.tile([1.0, 3.0], 30))
    thermostat = None if held else NoThermostat()
    native = Simulation(
        system, flow, temperature=0.9, dt=DT, protocol=protocol, thermostat=thermostat, seed=0
    )

    start = native.system
    atoms = Atoms("X60", start.positions, cell=start.cell.T, pbc=True, masses=start.masses)
    atoms.set_velocities(start.velocities)
    atoms.calc = LennardJones(rc=2 ** (1 / 6))
    kelvin = 0.9 / units.kB if held else None
    dynamics = SLLOD(atoms, DT, native.box, temperature_K=kelvin, protocol=protocol)
    first_cell = atoms.cell.array.T.copy()

    dynamics.run(STEPS)
    native.run(STEPS * DT)

    end = native.system
    carried = expm(flow.gradient * dynamics.get_strain()) @ first_cell
    remap = np.rint(np.linalg.solve(carried, atoms.cell.array.T))
    assert np.abs(remap).sum() > 3, "the edges must have been recombined, not just reordered"
    assert nearest_lengths(atoms.positions - end.positions, end.cell).max() < 1e-9
    np.testing.assert_allclose(atoms.get_velocities(), end.velocities, atol=1e-8)
    np.testing.assert_allclose(-dynamics.get_stress(), native.sample().pressure[0], atol=1e-8)
