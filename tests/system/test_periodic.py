import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from rheomd.system.periodic import nearest_images, wrapped
from tests.support.systems import nearest_lengths, random_cell, skewed


@settings(max_examples=40)
@given(st.integers(0, 2**32))
def test_images_in_a_strongly_tilted_basis_match_brute_force(seed):
    rng = np.random.default_rng(seed)
    cell, vectors = random_cell(rng), rng.uniform(-9, 9, (100, 3))
    tilted = skewed(cell, rng)
    nearest, inside = nearest_images(vectors, tilted), wrapped(vectors, tilted)
    np.testing.assert_allclose(np.linalg.norm(nearest, axis=1), nearest_lengths(vectors, cell), atol=1e-9)
    for image in (nearest, inside):
        assert nearest_lengths(image - vectors, cell).max() < 1e-9
    assert np.abs(np.linalg.solve(tilted, inside.T) - 0.5).max() <= 0.5
