"""The settings that define the equations of motion."""

from dataclasses import dataclass

from rheomd.checks import positive, whole
from rheomd.dynamics.barostat import Barostat
from rheomd.dynamics.thermostat import Thermostat
from rheomd.errors import InputError
from rheomd.flow.gradient import Flow
from rheomd.flow.protocols import Oscillation, RateProtocol, Schedule
from rheomd.forces.forcefield import ForceField
from rheomd.simulation.requirements import require_resolved, require_small_strain

_SMALLEST, _LARGEST = 1e-12, 1e12


@dataclass(frozen=True)
class Model:
    flow: Flow
    protocol: RateProtocol | None
    forces: ForceField
    thermostat: Thermostat
    barostat: Barostat | None
    temperature: float
    dt: float
    seed: int
    sample_every: int

    def __post_init__(self) -> None:
        for name, kinds, example in [
            ("forces", ForceField, "ForceField(pair=rheomd.WCA())"),
            ("thermostat", Thermostat, "NoseHoover()"),
            ("barostat", Barostat | None, "Barostat(pressure=5.0)"),
            ("protocol", Schedule | Oscillation | None, "Oscillation(amplitude=0.1, frequency=1.0)"),
        ]:
            if not isinstance(getattr(self, name), kinds):
                raise InputError(f"{name} must be like rheomd.{example}, not {getattr(self, name)!r:.60}.")
        for name in ("temperature", "dt"):
            value = positive(name, getattr(self, name))
            if not _SMALLEST <= value <= _LARGEST:
                raise InputError(f"{name} must be from {_SMALLEST:g} to {_LARGEST:g}. Use reduced units.")
            object.__setattr__(self, name, value)
        object.__setattr__(self, "seed", whole("seed", self.seed))
        object.__setattr__(self, "sample_every", whole("sample_every", self.sample_every, 1, 10**12))
        require_small_strain(self.flow, self.protocol, self.dt)
        require_resolved("thermostat", self.thermostat._time, self.dt)
        require_resolved("barostat", self.barostat.damping if self.barostat else None, self.dt)
