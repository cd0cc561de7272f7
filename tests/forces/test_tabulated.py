import math

import numpy as np
import pytest

import rheomd
from rheomd.kernels.reference import close_pairs, pair_sums
from tests.support.engine import REST, changed, forces_of, liquid, simulate, twelve_six


def morse(r):
    return 2.0 * (1 - math.exp(-4.0 * (r - 1.1))) ** 2


def morse_law(r, cutoff=2.0):
    decay = np.exp(-4.0 * (r - 1.1))
    return 2.0 * (1 - decay) ** 2 - morse(cutoff), -16.0 * (1 - decay) * decay


def misfit(pair, law, system=None):
    """The largest error of a force, and that of the energy per particle, after some steps."""
    simulation = simulate(system, rheomd.Flow.named("uniaxial", 0.5), forces=rheomd.ForceField(pair))
    simulation.run(steps=105)
    system = simulation.system
    pairs = close_pairs(system.positions, system.cell, simulation.forces.cutoff)
    exact = pair_sums(len(system), pairs, lambda r: law(r, pairs) if system.types.any() else law(r))
    energy = simulation.sample().potential_energy[0]
    return np.abs(forces_of(simulation) - exact.forces).max(), abs(energy - exact.energy / len(system))


def test_a_python_function_gives_its_own_forces():
    force, energy = misfit(rheomd.CustomPair(morse, cutoff=2.0, inner=0.4), morse_law)
    assert force < 1e-8
    assert energy < 1e-11


def test_a_function_with_branches():
    def with_a_tail(r):
        if r < 2 ** (1 / 6):
            return 4 * (r**-12 - r**-6)
        return -(math.cos(math.pi * (r - 2 ** (1 / 6)) / 1.6) ** 2)

    def law(r):
        angle, core = np.pi * (r - 2 ** (1 / 6)) / 1.6, r < 2 ** (1 / 6)
        energy, force = twelve_six(r)
        return np.where(core, energy - 1, -(np.cos(angle) ** 2)), np.where(
            core, force, -np.pi / 1.6 * np.sin(2 * angle)
        )

    force, energy = misfit(rheomd.CustomPair(with_a_tail, 2 ** (1 / 6) + 0.8, 0.6), law)
    assert force < 1e-3  # only in the one piece that holds the joint
    assert energy < 1e-10


@pytest.mark.parametrize("spacing", [np.linspace, np.geomspace])
@pytest.mark.parametrize("with_forces", [True, False])
def test_a_table_converges_to_its_potential(spacing, with_forces):
    errors = []
    for points in (250, 1000):
        distances = spacing(0.5, 2.0, points)
        energies, forces = morse_law(distances)
        errors.append(
            misfit(rheomd.TabulatedPair(distances, energies, forces if with_forces else None), morse_law)[0]
        )
    assert errors[1] < errors[0] / 20 < 1e-3


def test_different_kinds_in_one_mixture():
    system = changed(liquid(), types=np.arange(203) % 2, type_names=["A", "B"])
    pair = {
        "A": rheomd.WCA(),
        "B": rheomd.SoftRepulsion(50, 1.2),
        ("A", "B"): rheomd.CustomPair(morse, 2.0, 0.3),
    }

    def law(r, pairs):
        soft = np.maximum(1 - r / 1.2, 0)
        laws = np.array([twelve_six(r), morse_law(r), (30 * soft**2, 50 * soft)])
        return laws[system.types[pairs.first] + system.types[pairs.second], :, np.arange(len(r))].T

    force, energy = misfit(pair, law, system)
    assert force < 1e-7
    assert energy < 1e-11


def test_a_pair_under_the_table_stops_the_run():
    gentle = rheomd.CustomPair(lambda r: 3 * (1.5 - r) ** 2, cutoff=1.5, inner=0.85)
    with pytest.raises(rheomd.SimulationError, match=r"where the pair table or function starts \(0.85\)"):
        simulate(flow=REST, forces=rheomd.ForceField(gentle)).run(1.0)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: rheomd.CustomPair(lambda r: 1 / r, 2.0, 0.0), "failed at r = 0"),
        (lambda: rheomd.CustomPair(lambda r: math.nan, 2.0, 0.5), "gave nan"),
        (lambda: rheomd.CustomPair(lambda r: float(r < 1.3), 2.0, 0.5), "jumps .* near r = 1.3"),
        (lambda: rheomd.CustomPair(morse, 1.0, 1.0), "less than the cutoff"),
        (lambda: rheomd.TabulatedPair([1, 2, 2, 3], [3, 2, 1, 0]), "must increase"),
        (lambda: rheomd.TabulatedPair([1, 2, 3, 4], [3, 2, 1]), "one energy"),
        (lambda: rheomd.TabulatedPair([1, 2, 3, 4], [3, 2, 1, 0], [-1] * 4), "sign"),
        (lambda: rheomd.TabulatedPair([1, 2, 3, 4], [3, 2, 1, 0], [2] * 4), "must be -dE/dr"),
        (lambda: rheomd.TabulatedPair([0, 1e-300, 3, 4], [1e300, 2, 1, 0]), "further out"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(rheomd.InputError, match=message):
        make()


@pytest.mark.parametrize("with_forces", [True, False])
def test_a_core_of_1e24_does_not_disturb_the_rest_of_a_table(with_forces):
    distances = np.linspace(0.01, 2 ** (1 / 6), 100)
    energies, forces = twelve_six(distances)
    table = rheomd.TabulatedPair(distances, energies, forces if with_forces else None)
    force, energy = misfit(table, twelve_six)
    assert force < 0.05  # of about 100
    assert energy < 1e-4
