"""The Kremer-Grest melt under extension, against LAMMPS."""

from collections.abc import Iterator
from pathlib import Path

import rheomd
from validation.comparison import Comparison, entry, read_rows, report
from validation.fluid import diagonal_flow

DATA = Path(__file__).parents[1] / "tests/data"
ROWS = read_rows(DATA / "melt-extension.csv")


def melt(row: dict[str, str], equilibrate: float, time: float) -> Iterator[Comparison]:
    result = rheomd.run(
        data=DATA / "melt-100x20.data.gz",
        flow=row["flow"],
        rate=float(row["rate"]),
        temperature=1.0,
        dt=0.005,
        equilibrate=equilibrate,
        time=time,
        seed=1,
        threads=1,
    )
    yield from diagonal_flow(row, result)
    yield Comparison(f"{row['flow']} {row['rate']}: Rg^2", result.gyration_radius_squared, entry(row, "rg2"))


if __name__ == "__main__":
    report(each for row in ROWS for each in melt(row, 800, 4000))
