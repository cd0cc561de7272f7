"""Writes tables of numbers as text, in bounded memory."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

_ROWS_AT_ONCE = 20_000


def format_rows(columns: Sequence[NDArray[Any]], real: str = "%r") -> Iterator[bytes]:
    """Lines of (n,) and (n, k) arrays side by side. The default format reads back to the same bits."""
    flat = [column for array in columns for column in np.atleast_2d(array.T)]
    template = " ".join(real if column.dtype.kind == "f" else "%s" for column in flat) + "\n"
    for start in range(0, len(flat[0]), _ROWS_AT_ONCE):
        rows = zip(*(column[start : start + _ROWS_AT_ONCE].tolist() for column in flat), strict=True)
        yield "".join([template % row for row in rows]).encode()


def format_numbers(values: Any) -> str:
    return " ".join(repr(float(value) + 0.0) for value in np.ravel(values))  # Adding zero clears -0.0.
