"""Thermostats by the name that flags, configs and checkpoints use."""

from rheomd.dynamics.dpd import DPD
from rheomd.dynamics.gaussian import Gaussian
from rheomd.dynamics.langevin import Langevin
from rheomd.dynamics.newton import NoThermostat
from rheomd.dynamics.nose_hoover import NoseHoover
from rheomd.dynamics.thermostat import Thermostat

THERMOSTATS: dict[str, type[Thermostat]] = {
    kind._style: kind for kind in (Gaussian, NoseHoover, Langevin, DPD, NoThermostat)
}
