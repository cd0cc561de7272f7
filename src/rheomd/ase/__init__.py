"""SLLOD dynamics in rheomd's boxes, with the forces of any ASE calculator."""

import importlib.util

if importlib.util.find_spec("ase") is None:
    raise ModuleNotFoundError("rheomd.ase needs ASE: pip install 'rheomd[ase]'", name="ase")

from rheomd.ase.sllod import SLLOD

__all__ = ["SLLOD"]
