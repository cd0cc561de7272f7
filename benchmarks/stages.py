"""Where a step's time goes, and how near the pair loop comes to the processor's arithmetic limit.

Each group of stages is repeated on one state, and weighted by how often a run needs it.
"""

import time

import numpy as np

from benchmarks import timing
from benchmarks.cases import CASES, Case
from rheomd.kernels.blocks import load_block, store_block
from rheomd.kernels.engine import BLOCKS_PER_CHUNK
from rheomd.kernels.program import Runner
from rheomd.kernels.stage import Scope, Stage, When, stage

_REPEATS = 20
_ROUNDS = 25
_TURNS = 100_000
# Of the Lennard-Jones loop, for each eight entries. It also has a division, three subtractions,
# a comparison and eleven shuffles.
_MULTIPLIES = 11


@stage(Scope.ONCE)
def multiply_add(engine, _):
    """Twelve independent chains of vector multiply-adds."""
    forces = engine.particles.force
    a, b, c, d = load_block(forces, 0), load_block(forces, 8), load_block(forces, 16), load_block(forces, 24)
    for _turn in range(_TURNS):
        a, b, c, d = a * 0.9 + 0.1, b * 0.9 + 0.1, c * 0.9 + 0.1, d * 0.9 + 0.1
    store_block(forces, 0, a + b + c + d)


def _seconds(engine, stages: list[Stage]) -> float:
    runner = Runner(engine, [each.only(When.ALWAYS) for each in stages] * _REPEATS)
    engine.last_step, times = engine.step, []
    for _ in range(_ROUNDS):
        started = time.perf_counter()
        runner.run()
        times.append(time.perf_counter() - started)
    return min(times) / _REPEATS


def profile(case: Case) -> str:
    simulation = timing.simulation(case, timing.liquid(case))
    simulation.run(steps=1000)
    engine, program = simulation._stepper.engine, simulation._stepper.programs.step()
    builds = engine.neighbours.builds / simulation.step
    share = {When.ALWAYS: 1, When.MEASURING: 1 / simulation.sample_every}
    share[When.NOT_MEASURING] = 1 - share[When.MEASURING]

    def named(name: str) -> list[Stage]:
        return [each for each in program if each.function.__name__ == name]

    def cost(*names: str) -> float:
        return sum(share[each.condition] * _seconds(engine, [each]) for name in names for each in named(name))

    ends = np.append(engine.neighbours.block_end, 0)
    vectors = (ends[BLOCKS_PER_CHUNK - 1 : -2 : BLOCKS_PER_CHUNK].sum() + ends[-2]) / 8
    limit = vectors * _MULTIPLIES * _seconds(engine, [multiply_add]) / (12 * _TURNS)
    efficiency = limit / _seconds(engine, named("pair_forces")[1:])
    costs = [cost("pair_forces"), cost("bond_forces"), cost("move_ghosts")]
    costs.append(builds * _seconds(engine, [each for each in program if each.condition == When.REBUILDING]))
    costs.append(cost("sum_moments", "drift"))
    shares = " | ".join(f"{each / sum(costs):.0%}" for each in costs)
    lists = f"{1 / builds:.0f} | {8 * vectors / case.particles:.0f}"
    return f"| {case.name} | {shares} | {lists} | {efficiency:.0%} |"


if __name__ == "__main__":
    print("| case | pairs | bonds | ghosts | builds | integration | steps a build | entries | of the limit |")
    print("|---" * 9 + "|")
    for case in CASES:
        if case.name in ("wca-small", "wca-fast", "lj", "melt"):
            print(profile(case), flush=True)
