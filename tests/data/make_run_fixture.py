"""Writes run-v1/ from run-v1.toml: `python tests/data/make_run_fixture.py`.

Once a format is released its fixture stays as it is, and the next version gets one of its own.
"""

import os
import tempfile
from pathlib import Path

import rheomd
from rheomd.io.atomic import LOCK_NAME

HERE = Path(__file__).resolve().parent


def main() -> None:
    folder = HERE / "run-v1"
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)  # so that the folder records no path of this machine
        rheomd.write_data("melt.data", rheomd.melt(20, 8, seed=1))
        rheomd.run(HERE / "run-v1.toml", data="melt.data", out=folder, overwrite=True)
        os.chdir(HERE)
    (folder / LOCK_NAME).unlink(missing_ok=True)


if __name__ == "__main__":
    main()
