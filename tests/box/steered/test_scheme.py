import tracemalloc

import numpy as np
import pytest

from rheomd import FlowBox, InputError, SimulationError
from rheomd.box.steered import scheme, stage
from tests.support.boxes import assert_sound, j3


@pytest.mark.parametrize("extension", [1, -1, 0.1])
def test_the_promise_holds_through_many_windows(extension):
    assert_sound(FlowBox(j3(extension)), 2500, within=1.025)


def test_a_first_cell_is_found_without_lowering_the_aim():
    for extension in (*np.linspace(1, 4, 12), *np.linspace(-1, -4, 12)):
        assert FlowBox(j3(extension)).min_distance >= 0.76


def test_bases_do_not_depend_on_what_was_asked_before(monkeypatch):
    times = np.linspace(0, 200, 9)
    in_order = [FlowBox(j3(1), start=np.eye(3)).basis(time) for time in times[[0, 4, 8]]]
    monkeypatch.setattr(scheme, "_CHUNKS_KEPT", 2)
    box = FlowBox(j3(1), start=np.eye(3))
    scrambled = {index: box.basis(times[index]) for index in (7, 3, 8, 1, 0, 6, 4)}
    assert np.array_equal(in_order, [scrambled[index] for index in (0, 4, 8)])


def test_memory_does_not_grow_with_time(monkeypatch):
    monkeypatch.setattr(scheme, "_CHUNKS_KEPT", 2)
    box = FlowBox(j3(1))
    box.basis(2000.0)
    tracemalloc.start()
    try:
        box.basis(2200.0)
        before = tracemalloc.get_traced_memory()[0]
        box.basis(3200.0)
        growth = tracemalloc.get_traced_memory()[0] - before
    finally:
        tracemalloc.stop()
    assert growth < 30_000  # the bases of those 1,500 stages would take 108,000 bytes


def test_a_search_that_dies_out_says_so_and_keeps_what_it_found(monkeypatch):
    box = FlowBox(j3(1))
    early = box.basis(1.0)
    monkeypatch.setattr(stage.Stage, "clear_candidates", lambda *_: np.array([], dtype=int))
    for _ in range(2):
        with pytest.raises(SimulationError, match="cannot hold its promised distance"):
            box.basis(1000.0)
    assert np.array_equal(box.basis(1.0), early)


def test_times_out_of_the_searchs_reach_are_refused_at_once():
    with pytest.raises(SimulationError, match="stages away"):
        FlowBox(j3(1)).basis(1e12)
    with pytest.raises(InputError, match="change the gradient's sign"):
        FlowBox(j3(1), least_strain=-np.inf)
