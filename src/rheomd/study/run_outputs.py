"""The files that grow with a run: its series and its trajectory."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rheomd.analysis import stress
from rheomd.analysis.chains import Chains
from rheomd.io.series import SeriesWriter
from rheomd.io.trajectory import open_trajectory
from rheomd.study.run_folder import SERIES, trajectory_name
from rheomd.study.run_state import Marks, RunState
from rheomd.study.settings import DEFAULT_SAMPLES_PER_ROW, DEFAULT_TRAJECTORY_EVERY
from rheomd.system.samples import Samples

_COMPONENTS = {"xx": (0, 0), "yy": (1, 1), "zz": (2, 2), "xy": (0, 1), "xz": (0, 2), "yz": (1, 2)}


@contextmanager
def open_outputs(folder: Path, state: RunState, marks: Marks) -> Iterator["Outputs"]:
    """Whatever was written after the marks is dropped."""
    with ExitStack() as files:
        yield Outputs(folder, state, marks, files)


class Outputs:
    """Rows and frames fall on fixed step numbers, so the files do not show where a run was broken off."""

    def __init__(self, folder: Path, state: RunState, marks: Marks, files: ExitStack) -> None:
        settings, self._simulation = state.settings, state.simulation
        self._row_every = settings.series_every or DEFAULT_SAMPLES_PER_ROW * settings.sample_every
        self._frame_every = settings.trajectory_every or DEFAULT_TRAJECTORY_EVERY
        chains = Chains(state.simulation.system)
        self._chains = chains if chains.count else None
        if self._simulation.step == 0:
            marks = Marks()
        self._series = files.enter_context(closing(SeriesWriter(folder / SERIES, marks.series)))
        self._trajectory = None
        if settings.trajectory:
            path = folder / trajectory_name(settings.trajectory)
            self._trajectory = files.enter_context(
                open_trajectory(path, settings.trajectory, marks.trajectory)
            )
        if self._simulation.step == 0:
            self.write(self._simulation.sample())

    @property
    def strides(self) -> list[int]:
        """`write` needs the particles themselves at every multiple of these, so a block must end there."""
        return [self._row_every] * bool(self._chains) + [self._frame_every] * (self._trajectory is not None)

    def write(self, samples: Samples) -> None:
        """Add what falls due in the block that has just ended."""
        simulation = self._simulation
        due = samples.step % self._row_every == 0
        if due.any():
            self._series.write({name: column[due] for name, column in self._columns(samples).items()})
        if self._trajectory is not None and simulation.step % self._frame_every == 0:
            self._trajectory.write(simulation.system, simulation.step, simulation.time)

    def marks(self) -> Marks:
        return Marks(self._series.mark(), 0 if self._trajectory is None else self._trajectory.mark())

    def _columns(self, samples: Samples) -> dict[str, NDArray[Any]]:
        simulation, pressure = self._simulation, samples.pressure
        columns: dict[str, NDArray[Any]] = {"step": samples.step, "time": samples.time}
        if simulation.protocol is not None:
            columns |= {"rate_factor": samples.rate_factor, "rate_factor_integral": samples.strain}
        for name in ("temperature", "volume", "kinetic_energy", "potential_energy"):
            columns[name] = getattr(samples, name)
        columns |= {f"pressure_{name}": pressure[:, i, j] for name, (i, j) in _COMPONENTS.items()}
        if (gamma := stress.rate_of_strain(simulation.flow.gradient)) is not None:
            columns["viscosity"] = stress.stress_along(pressure, gamma)
        if self._chains:
            size = self._chains.measure(simulation.system).gyration_radius_squared
            columns["gyration_radius_squared"] = np.full(len(samples), size)
        return columns
