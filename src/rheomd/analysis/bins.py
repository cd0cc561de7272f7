"""A series of any length, summed into a bounded number of equal bins."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rheomd.checks import Floats, finite_array, whole
from rheomd.errors import InputError

Arrays = Mapping[str, Any]

_LARGEST_SAVED = 1e140  # errors are found from squares, which must not overflow


@dataclass(frozen=True)
class Bins:
    """Sums of consecutive rows. When `capacity` bins are full, neighbours merge and the width doubles.

    Rows are always added along one binary tree, so the way they arrive cannot change a bit.

    Attributes:
        count: rows so far.
        sums: (bins, columns), each over 2**depth rows.
        waiting: (depth, columns) the unfinished bin; entry k sums 2**k rows, or is zero if bit k of
            `count` is.
    """

    capacity: int
    count: int
    sums: Floats
    waiting: Floats

    @classmethod
    def empty(cls, columns: int, capacity: int = 1024) -> "Bins":
        return cls(capacity, 0, np.zeros((0, columns)), np.zeros((0, columns)))

    @property
    def width(self) -> int:
        """Rows in a bin."""
        return 1 << len(self.waiting)

    @property
    def means(self) -> Floats:
        """(bins, columns) the mean of each full bin."""
        return self.sums / self.width

    @property
    def mean(self) -> Floats:
        """(columns,) over every row."""
        return (self.sums.sum(axis=0) + self.waiting.sum(axis=0)) / self.count

    def extended(self, rows: Floats) -> "Bins":
        """These bins with (n, columns) more rows."""
        count = self.count + len(rows)
        waiting = list(self.waiting)
        for level, unpaired in enumerate(self.waiting):
            if len(rows) == 0:
                break
            if self.count >> level & 1:
                rows = np.concatenate([unpaired[None], rows])
            rows, waiting[level] = _paired(rows)
        sums = np.concatenate([self.sums, rows])
        while len(sums) >= self.capacity:
            sums, unpaired = _paired(sums)
            waiting.append(unpaired)
        return Bins(self.capacity, count, sums, np.array(waiting).reshape(len(waiting), sums.shape[1]))

    def to_arrays(self, name: str) -> dict[str, Any]:
        return {
            f"{name}_count": np.array([self.count]),
            f"{name}_sums": self.sums,
            f"{name}_waiting": self.waiting,
        }

    def restored(self, name: str, arrays: Arrays, never_negative: Sequence[int] = ()) -> "Bins":
        """Bins of this layout, holding what `to_arrays` stored. `never_negative` lists columns."""
        stored_count = np.asarray(arrays.get(f"{name}_count"))
        count = whole(f"The saved {name}_count", stored_count.item() if stored_count.size == 1 else None)
        depth = (count // self.capacity).bit_length()
        columns = self.sums.shape[1]
        sums = saved_array(arrays, f"{name}_sums", (count >> depth, columns))
        waiting = saved_array(arrays, f"{name}_waiting", (depth, columns))
        if np.vstack([sums, waiting])[:, list(never_negative)].min(initial=0) < 0:
            raise InputError(f"The saved {name}_sums are negative for a quantity that cannot be.")
        return Bins(self.capacity, count, sums, waiting)


def saved_array(arrays: Arrays, name: str, shape: tuple[int | None, ...]) -> Floats:
    array = finite_array(f"The saved {name}", arrays.get(name, np.nan), shape)
    if np.abs(array).max(initial=0) > _LARGEST_SAVED:
        raise InputError(f"The saved {name} holds a number too large to have come from a run.")
    return array


def _paired(rows: Floats) -> tuple[Floats, Floats]:
    """The sums of neighbouring rows, and the row left over (zeros if none is)."""
    left_over = rows[-1] if len(rows) % 2 else np.zeros(rows.shape[1])
    return rows[:-1:2] + rows[1::2], left_over
