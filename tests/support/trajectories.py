"""Reads our trajectories with other people's readers, and turns them back to the frame of the flow."""

import re
from dataclasses import dataclass

import ase.io
import gsd.hoomd
import numpy as np
from ase.calculators.lammps import convert


@dataclass
class ReadFrame:
    step: int
    time: float
    version: int
    peculiar: bool
    positions: np.ndarray
    velocities: np.ndarray
    cell: np.ndarray

    def turned(self, rotation):
        self.positions, self.velocities = self.positions @ rotation.T, self.velocities @ rotation.T
        self.cell = rotation @ self.cell
        return self


def read_frames(path, format):
    return list({"xyz": _xyz, "gsd": _gsd, "dump": _dump}[format](path))


def _xyz(path):
    for atoms in ase.io.read(path, ":", format="extxyz"):
        info = atoms.info
        labels = info["step"], info["time"], info["rheomd_format"], info["velocities"] == "peculiar"
        yield ReadFrame(*labels, atoms.positions, atoms.get_velocities(), atoms.cell.array.T)


def _dump(path):
    pattern = (
        r'(\d+)\nITEM: NUMBER OF ATOMS # rheomd_format=(\d+) time=(\S+) velocities=(\w+) rotation="(.*)"'
    )
    remarks = re.findall(pattern, path.read_text())
    frames = ase.io.read(path, ":", format="lammps-dump-text")
    for atoms, (step, version, time, kind, rotation) in zip(frames, remarks, strict=True):
        velocities = convert(atoms.get_velocities(), "velocity", "ASE", "metal")  # ASE assumes these units.
        labels = int(step), float(time), int(version), kind == "peculiar"
        frame = ReadFrame(*labels, atoms.positions, velocities, atoms.cell.array.T)
        yield frame.turned(np.array(rotation.split(), dtype=float).reshape(3, 3))


def _gsd(path):
    with gsd.hoomd.open(path) as file:
        for frame in file:
            lx, ly, lz, xy, xz, yz = frame.configuration.box
            cell = np.array([[lx, xy * ly, xz * lz], [0, ly, yz * lz], [0, 0, lz]], dtype=float)
            positions = frame.particles.position + frame.particles.image @ cell.T
            labels = [
                frame.log[f"rheomd/{name}"][0] for name in ("time", "format", "velocities_are_peculiar")
            ]
            read = ReadFrame(frame.configuration.step, *labels, positions, frame.particles.velocity, cell)
            yield read.turned(frame.log["rheomd/rotation"])
