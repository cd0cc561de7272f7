"""Molecular dynamics for rheology: any incompressible flow, for any length of time."""

import importlib as _importlib
import pathlib as _pathlib
import re as _re

# Names load on first use, so that FlowBox alone does not import Numba.
_STUB = _pathlib.Path(__file__).with_suffix(".pyi").read_text(encoding="utf-8")
_HOMES = {name: module for module, name in _re.findall(r"^from (\S+) import (\w+)", _STUB, _re.MULTILINE)}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'rheomd' has no attribute {name!r}")
    return getattr(_importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
