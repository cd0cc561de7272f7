"""Times `rheomd paper`, and a longer sweep, on one worker and on two: python -m benchmarks.sweep_scaling

Wall times are those of the whole command. Throughput is runs a second, from the first finished run to the
last, which leaves out start-up and the drawing of figures.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

THROUGHPUT_GOAL = 1.8
SECONDS_GOAL = 45.0


def rheomd(*arguments: str) -> None:
    subprocess.run([sys.executable, "-m", "rheomd", *arguments], check=True, stdout=subprocess.DEVNULL)


def timed_paper(workers: int) -> tuple[float, float]:
    """Wall seconds, and runs a second."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        rheomd("paper", "--out", folder, "--workers", str(workers), "--seed", "1")
        seconds = time.perf_counter() - start
        finished = sorted(path.stat().st_mtime for path in Path(folder, "runs").iterdir())
    return seconds, (len(finished) - workers) / (finished[-1] - finished[workers - 1])


def timed_sweep(workers: int) -> float:
    """Wall seconds of a sweep that is long enough for its serial start not to matter."""
    start = time.perf_counter()
    sweep = "--flows shear,planar,uniaxial --rates 0.1:1:4 --replicas 4 --time 750 --seed 1"
    rheomd("sweep", *sweep.split(), "--workers", str(workers))
    return time.perf_counter() - start


def main() -> int:
    rheomd("run", "--flow", "uniaxial", "--rate", "0.5")  # warms the kernel cache
    (one_seconds, one_pace), (two_seconds, two_pace) = timed_paper(1), timed_paper(2)
    print("workers  seconds  runs a second")
    print(f"      1  {one_seconds:7.1f}  {one_pace:13.1f}")
    print(f"      2  {two_seconds:7.1f}  {two_pace:13.1f}   (goal: under {SECONDS_GOAL:g} s)")
    print(f"Two workers give {two_pace / one_pace:.2f}x the throughput of one (goal: {THROUGHPUT_GOAL}x),")
    print(f"and {one_seconds / two_seconds:.2f}x over the whole command.")
    one, two = timed_sweep(1), timed_sweep(2)
    print(f"A longer sweep takes {one:.0f} s on one worker and {two:.0f} s on two: {one / two:.2f}x.")
    return 0 if two_pace / one_pace >= THROUGHPUT_GOAL and two_seconds < SECONDS_GOAL else 1


if __name__ == "__main__":
    sys.exit(main())
