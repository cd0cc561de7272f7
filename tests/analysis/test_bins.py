import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rheomd.analysis.bins import Bins
from rheomd.errors import InputError


@given(st.lists(st.integers(0, 90), min_size=1, max_size=8))
def test_any_split_and_restore_gives_the_same_bits_and_the_right_sums(sizes):
    rows = np.random.default_rng(0).normal(size=(sum(sizes) + 1, 2))
    empty = Bins.empty(2, capacity=8)
    whole, pieced = empty.extended(rows), empty
    for piece in np.split(rows, np.cumsum(sizes)):
        pieced = empty.restored("x", pieced.extended(piece).to_arrays("x"))
    assert np.array_equal(pieced.sums, whole.sums)
    assert np.array_equal(pieced.waiting, whole.waiting)
    assert len(whole.sums) < 8
    full = rows[: len(whole.sums) * whole.width].reshape(-1, whole.width, 2)
    np.testing.assert_allclose(whole.means, full.mean(axis=1), atol=1e-14)
    np.testing.assert_allclose(whole.mean, rows.mean(axis=0), atol=1e-14)


@pytest.mark.parametrize(
    "damage",
    [{"x_count": np.array([count])} for count in (-1, 2.5, 10**15, "a")]
    + [{"x_count": None}, {"x_sums": np.full((5, 2), np.nan)}, {"x_waiting": np.zeros((2, 3))}],
)
def test_damaged_state_is_refused(damage):
    empty = Bins.empty(2, capacity=8)
    with pytest.raises(InputError, match="saved x_"):
        empty.restored("x", empty.extended(np.ones((21, 2))).to_arrays("x") | damage)
