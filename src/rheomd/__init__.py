"""Molecular dynamics for rheology: any incompressible flow, for any length of time."""

import importlib

from rheomd._version import __version__

# Names load on first use, so that FlowBox alone does not import Numba.
_HOMES = {
    "InputError": "errors",
    "RheomdError": "errors",
    "RheomdWarning": "errors",
    "SimulationError": "errors",
    "Flow": "flow.gradient",
    "Oscillation": "flow.protocols",
    "Schedule": "flow.protocols",
    "FlowBox": "box.flowbox",
    "System": "system.system",
    "Samples": "system.samples",
    "fluid": "system.fluid",
    "melt": "simulation.melt",
    "Simulation": "simulation.simulation",
    "ForceField": "forces.forcefield",
    "LennardJones": "forces.lennard_jones",
    "WCA": "forces.lennard_jones",
    "SoftRepulsion": "forces.soft",
    "CustomPair": "forces.tabulated",
    "TabulatedPair": "forces.tabulated",
    "FENE": "forces.bonds",
    "HarmonicBond": "forces.bonds",
    "CosineAngle": "forces.angles",
    "HarmonicAngle": "forces.angles",
    "Gaussian": "dynamics.gaussian",
    "NoThermostat": "dynamics.newton",
    "NoseHoover": "dynamics.nose_hoover",
    "Langevin": "dynamics.langevin",
    "DPD": "dynamics.dpd",
    "Barostat": "dynamics.barostat",
    "Estimate": "analysis.estimate",
    "Result": "analysis.result",
    "measure": "study.measure",
    "resume": "study.run",
    "run": "study.run",
    "read_data": "study.data",
    "write_data": "study.data",
    "sweep": "study.sweep",
}

__all__ = ["__version__", *_HOMES]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'rheomd' has no attribute {name!r}")
    return getattr(importlib.import_module(f"rheomd.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
