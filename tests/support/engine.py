"""Small simulations, and a look inside their engines."""

import functools

import numpy as np

import rheomd
from rheomd.kernels.engine import BLOCKS_PER_CHUNK
from rheomd.simulation import storage

REST = rheomd.Flow.named("rest")
GENERAL = rheomd.Flow([[0.3, 0.5, -0.1], [0.1, -0.4, 0.2], [0.2, -0.3, 0.1]])


@functools.cache
def liquid(particles=203):
    simulation = rheomd.Simulation(rheomd.fluid(particles, seed=1), REST, temperature=0.722, seed=1)
    simulation.run(2.0)
    return simulation.system


@functools.cache
def chains(count=25, beads=20, angles=False):
    return rheomd.melt(count, beads, angles=angles, seed=1)


def simulate(system=None, flow=GENERAL, **settings):
    settings = {"temperature": 0.722, "seed": 1} | settings
    return rheomd.Simulation(liquid() if system is None else system, flow, **settings)


def changed(system, **arrays):
    return rheomd.System(**system.to_arrays() | arrays)


def engine_of(simulation):
    return simulation._stepper.engine


def forces_of(simulation):
    engine = engine_of(simulation)
    return storage.get_vectors(engine, engine.particles.force)


def listed_pairs(simulation):
    """The identities and the present distance of every entry in the neighbour list."""
    engine = engine_of(simulation)
    neighbours, particles = engine.neighbours, engine.particles
    own, other = [], []
    for block, end in enumerate(neighbours.block_end):
        chunk, within = divmod(block, BLOCKS_PER_CHUNK)
        start = neighbours.block_end[block - 1] if within else 0
        entries = neighbours.entries[chunk * neighbours.chunk_capacity :][start:end]
        own.append(8 * block + np.arange(len(entries)) % 8)
        other.append(entries // 4)
    own, other = np.concatenate(own), np.concatenate(other)
    real = other != particles.padded_count
    own, other = own[real], other[real]
    rows = particles.rows[: len(particles.rows) // 4 * 4].reshape(-1, 4)[:, :3]
    distance = np.linalg.norm(rows[own] - rows[other], axis=1)
    return particles.identity[own], particles.identity[other], distance


def series(simulation, steps, quantity):
    return np.concatenate([quantity(samples) for samples in simulation.blocks(steps=steps)])


def assert_same_bits(one, other):
    a, b = one.system, other.system
    assert one.step == other.step
    for name in ("positions", "velocities", "cell"):
        np.testing.assert_array_equal(getattr(a, name), getattr(b, name))
    np.testing.assert_array_equal(one.sample().pressure, other.sample().pressure)


def periodic_gap(positions, others, cell):
    """The largest distance between matching particles, whichever images they are in."""
    gaps = positions - others
    return np.abs(gaps - np.rint(gaps @ np.linalg.inv(cell).T) @ cell.T).max()


def twelve_six(r, epsilon=1.0, sigma=1.0, cutoff=2 ** (1 / 6)):
    """Energy and force, written apart from the package's."""
    shift = 4 * epsilon * ((sigma / cutoff) ** 12 - (sigma / cutoff) ** 6)
    energy = 4 * epsilon * ((sigma / r) ** 12 - (sigma / r) ** 6) - shift
    force = 24 * epsilon * (2 * (sigma / r) ** 12 - (sigma / r) ** 6) / r
    return np.where(r < cutoff, energy, 0), np.where(r < cutoff, force, 0)
