"""Joining blocks of samples."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from rheomd.system.samples import Samples


def joined(blocks: Sequence[Samples]) -> Samples:
    """One `Samples` holding these blocks of one run, in order."""
    return Samples(
        **{item.name: _joined([getattr(b, item.name) for b in blocks]) for item in fields(Samples)}
    )


def _joined(values: list[Any]) -> Any:
    if isinstance(values[0], dict):
        return {name: np.concatenate([parts[name] for parts in values]) for name in values[0]}
    return np.concatenate(values)
