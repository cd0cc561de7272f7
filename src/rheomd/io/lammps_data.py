"""LAMMPS data files. The lammps_data_* modules each handle one part of the format."""

from rheomd.io.lammps_data_reader import DataFile, read_lammps_data
from rheomd.io.lammps_data_writer import write_lammps_data

__all__ = ["DataFile", "read_lammps_data", "write_lammps_data"]
