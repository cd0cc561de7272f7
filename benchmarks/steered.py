"""The steered box's share of a 512-particle run. Run as `python -m benchmarks.steered`."""

import sys
import time

import numpy as np

import rheomd

RATE, TIME, GOAL = 0.5, 200.0, 0.10


def j3(extension: float) -> np.ndarray:
    return RATE * np.array([[extension, 1, 0], [0, extension, 0], [0, 0, -2 * extension]])


def seconds_to_follow(box: rheomd.FlowBox, duration: float) -> tuple[float, int]:
    """Asks for a basis once per unit of strain, as the engine does. Also gives the number of calls."""
    times = np.arange(0, duration, 1 / np.linalg.norm(box.flow.gradient, 2)).tolist()
    started = time.perf_counter()
    for moment in times:
        box.basis(moment)
    return time.perf_counter() - started, len(times)


def steered_share(extension: float) -> float:
    box = rheomd.FlowBox(j3(extension), volume=512 / 0.8442)
    system = rheomd.fluid(512, cell=box.basis(0.0), seed=0)
    simulation = rheomd.Simulation(system, box, temperature=0.722, seed=0, threads=1)
    simulation.run(TIME)
    run = simulation.loop_seconds / TIME
    search = seconds_to_follow(rheomd.FlowBox(j3(extension)), 20 * TIME)[0] / (20 * TIME)
    print(f"{extension:>17g} {1e3 * run:>14.2f} {1e3 * search:>14.3f} {search / run:>7.1%}")
    return search / run


def print_costs(name: str, flow: rheomd.Flow) -> None:
    for origin, start in ("its own", None), ("a cube", np.eye(3)):
        started = time.perf_counter()
        box = rheomd.FlowBox(flow, start=start)
        building = time.perf_counter() - started
        seconds, calls = seconds_to_follow(box, 10 * TIME)
        print(f"{name:<9} {origin:<8} {1e3 * building:>9.0f} {1e6 * seconds / calls:>10.0f}")


def main() -> int:
    print("extension / shear  run, ms / time  box, ms / time   share")
    shares = [steered_share(extension) for extension in (1, -1, 0.3, 0.1, -0.1)]
    print("\nflow      cell     build, ms  basis, us")
    for name in ("shear", "planar", "uniaxial", "biaxial"):
        print_costs(name, rheomd.Flow.named(name, RATE))
    print_costs("J3", rheomd.Flow(j3(1)))
    return 0 if max(shares) < GOAL else 1


if __name__ == "__main__":
    sys.exit(main())
