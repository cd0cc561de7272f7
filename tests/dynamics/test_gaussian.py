"""The isokinetic SLLOD integrator."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import expm

import rheomd
from rheomd.kernels.reference import close_pairs, pair_sums
from tests.support.engine import GENERAL, changed, liquid, periodic_gap, series, simulate


def unequal_masses():
    return changed(liquid(), masses=1.0 + np.arange(203) % 3)


def test_kinetic_energy_and_momentum_are_held():
    simulation = simulate(unequal_masses(), rheomd.Flow.named("biaxial", 2.0), sample_every=1)
    # Unchecked, the momentum would grow by exp(80).
    assert np.abs(series(simulation, 20_000, lambda samples: samples.temperature) / 0.722 - 1).max() < 1e-14
    system = simulation.system
    assert np.abs(system.masses @ system.velocities).max() < 1e-12
    assert system.masses @ (system.velocities**2).sum(axis=1) / (3 * 203 - 3) == pytest.approx(
        0.722, rel=1e-14
    )


def test_it_is_time_reversible():
    forward = simulate(unequal_masses(), dt=0.005)
    start = forward.system
    forward.run(steps=100)
    turned = changed(forward.system, velocities=-forward.system.velocities)
    box = rheomd.FlowBox(-GENERAL.gradient, start=turned.cell)
    # A box turns its sample, so step the engine itself, which takes the cell as it is.
    backward = simulate(turned, box, dt=0.005)
    stepper = type(backward._stepper)(turned, backward._model, threads=1)
    stepper.start(turned.positions, turned.velocities)
    stepper.compile()
    stepper.advance(100)
    end = stepper.snapshot()
    assert periodic_gap(end.positions, start.positions, start.cell) < 1e-10
    np.testing.assert_allclose(end.velocities, -start.velocities, atol=1e-9)


def test_it_converges_to_the_equations_of_motion_at_second_order():
    pair = rheomd.CustomPair(lambda r: 40 * (1.3 - r) ** 4, cutoff=1.3, inner=0.0)
    masses = 1.0 + np.arange(60) % 3
    system, gradient, time = changed(liquid(60), masses=masses), 3 * GENERAL.gradient, 0.2
    runs = [simulate(system, gradient, forces=rheomd.ForceField(pair), dt=dt) for dt in (0.004, 0.002, 0.001)]
    start = runs[0].system

    def slopes(t, state):
        q, v = state.reshape(2, -1, 3)
        pairs = close_pairs(q, expm(gradient * t) @ start.cell, 1.3)
        free = (
            pair_sums(60, pairs, lambda r: (0 * r, 160 * (1.3 - r) ** 3)).forces / masses[:, None]
            - v @ gradient.T
        )
        alpha = (masses @ (free * v)).sum() / (masses @ (v * v)).sum()
        return np.ravel([v + q @ gradient.T, free - alpha * v])

    solution = solve_ivp(
        slopes, (0, time), np.ravel([start.positions, start.velocities]), rtol=1e-10, atol=1e-10
    )
    positions, velocities = solution.y[:, -1].reshape(2, -1, 3)
    errors = []
    for run in runs:
        run.run(time)
        end = run.system
        errors.append(
            [periodic_gap(end.positions, positions, end.cell), np.abs(end.velocities - velocities).max()]
        )
    np.testing.assert_allclose(np.divide(errors[:-1], errors[1:]), 4, rtol=0.03)
