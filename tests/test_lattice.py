import itertools

import numpy as np
import pytest
from hypothesis import given

from rheomd.box.clearance import fewest_particles
from rheomd.lattice import reduced
from tests.support.boxes import generators, lattice_error, random_cell

TRIPLES = np.array(list(itertools.product(range(-3, 4), repeat=3))).T


def assert_minkowski_reduced(basis):
    """Each vector is the shortest that is independent of those before it."""
    lengths = np.linalg.norm(basis @ TRIPLES, axis=0)
    for index in range(3):
        shortest = lengths[TRIPLES[index:].any(axis=0)].min()
        assert np.linalg.norm(basis[:, index]) == pytest.approx(shortest, rel=1e-10)
    assert np.linalg.det(basis) > 0


@given(generators)
def test_any_basis_reduces_to_the_shortest_vectors_of_its_lattice(rng):
    cell = random_cell(rng) * 10 ** rng.uniform(-1, 1, 3)
    tangled = cell.copy()
    for _ in range(6):
        i, j = rng.permutation(3)[:2]
        tangled[:, i] += rng.integers(-3, 4) * tangled[:, j]
    assert lattice_error(reduced(tangled), cell) < 1e-6
    assert_minkowski_reduced(reduced(tangled))


@pytest.mark.parametrize(
    "cell",
    [np.eye(3), [[1, 0.5, 0.5], [0, 1, -0.5], [0, 0, 1]], 1 - np.eye(3), [[1, 1, 0], [1, -1, 1], [0, 0, 1]]],
)
def test_ties_end_and_a_reduced_basis_is_left_alone(cell):
    basis = reduced(np.array(cell, dtype=float))
    assert_minkowski_reduced(basis)
    assert np.array_equal(reduced(basis), basis)


def test_the_fewest_particles_just_clear_two_cutoffs():
    count = fewest_particles(0.9054, cutoff=2.5, density=0.8442)
    assert 0.9054 * np.cbrt((count - 1) / 0.8442) < 5 <= 0.9054 * np.cbrt(count / 0.8442)
