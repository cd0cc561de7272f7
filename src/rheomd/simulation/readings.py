"""Turns the engine's raw samples into `Samples`."""

import numpy as np
from numpy.typing import NDArray

from rheomd.checks import Floats
from rheomd.kernels import tally
from rheomd.simulation.model import Model
from rheomd.system.samples import Samples
from rheomd.system.system import System

_TENSOR = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


def to_samples(rows: Floats, steps: NDArray[np.int64], system: System, model: Model) -> Samples:
    interactions = {"pair": tally.PAIR}
    if len(system.bonds):
        interactions["bond"] = tally.BOND
    if len(system.angles):
        interactions["angle"] = tally.ANGLE
    virials = {"kinetic": tally.KINETIC, **interactions}
    if model.thermostat._stages().with_forces:
        virials["friction"] = tally.FRICTION
    volume, time, count = rows[:, tally.VOLUME].copy(), steps.astype(float) * model.dt, len(system)
    twice_kinetic = rows[:, tally.KINETIC] + rows[:, tally.KINETIC + 1] + rows[:, tally.KINETIC + 2]
    return Samples(
        step=steps,
        time=time,
        rate_factor=model.protocol.factor(time) if model.protocol else np.ones(len(steps)),
        rate_factor_integral=model.protocol.strain(time) if model.protocol else time,
        volume=volume,
        temperature=twice_kinetic / (3 * count - 3),
        kinetic_energy=twice_kinetic / (2 * count),
        pressure_parts={name: rows[:, at + _TENSOR] / volume[:, None, None] for name, at in virials.items()},
        energy_parts={name: rows[:, at + tally.ENERGY] / count for name, at in interactions.items()},
    )
