"""No result depends on the number of threads."""

import numpy as np
import pytest

import rheomd
from tests.support.engine import assert_same_bits, chains, engine_of, liquid, series, simulate


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"thermostat": rheomd.Langevin(), "barostat": rheomd.Barostat(7.0)},
        {"thermostat": rheomd.DPD()},
    ],
    ids=["gaussian", "langevin and barostat", "dpd"],
)
def test_a_fluid(settings):
    runs = [simulate(liquid(3203), threads=threads, **settings) for threads in (1, 2, 3)]
    pressures = [series(run, 120, lambda samples: samples.pressure) for run in runs]
    assert [engine_of(run).team.most for run in runs] == [1, 2, 3]
    for run, pressure in zip(runs[1:], pressures[1:], strict=True):
        assert_same_bits(run, runs[0])
        np.testing.assert_array_equal(pressure, pressures[0])


def test_a_melt():
    forces = rheomd.ForceField(angle=rheomd.CosineAngle(1.0))
    one, two = (simulate(chains(105, 20, True), forces=forces, threads=threads) for threads in (1, 2))
    one.run(steps=100)
    two.run(steps=100)
    assert engine_of(two).team.most == 2
    assert_same_bits(one, two)


def test_the_team_may_change_size_during_a_run():
    steady, changing = (simulate(liquid(3203), threads=threads) for threads in (1, 3))
    steady.run(steps=120)
    for size in (1, 3, 2, 1):
        changing._stepper._step._crowding.size = size
        changing.run(steps=30)
        assert engine_of(changing).team.size == size
    assert_same_bits(steady, changing)


def test_a_small_system_stays_on_one_thread():
    assert engine_of(simulate(liquid(512), threads=8)).team.most == 1
