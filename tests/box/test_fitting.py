"""Boxes that start from the user's cell."""

import numpy as np
import pytest

from rheomd import Flow, FlowBox, InputError
from tests.support.boxes import GRADIENTS, assert_only_rotated, assert_sound, random_cell, turned

BRICK = np.diag([20.0, 10.0, 10.0])
TILTED = np.array([[10, 4, -3], [0, 9, 2], [0, 0, 12.0]])


@pytest.mark.parametrize("name", list(GRADIENTS))
def test_any_cell_runs_under_any_flow(name):
    rng = np.random.default_rng(0)
    for gradient, cell in (GRADIENTS[name], np.eye(3)), (turned(GRADIENTS[name], rng), random_cell(rng)):
        box = FlowBox(gradient, volume=5.0, start=cell)
        assert box.volume == pytest.approx(abs(np.linalg.det(cell)))
        assert_only_rotated(box, cell)
        assert_sound(box, 200, within=1.05)


@pytest.mark.parametrize(
    ("name", "distance"),
    [("shear", 1), ("J4", 1), ("planar", 0.945), ("uniaxial", 0.905), ("symmetric", 0.905), ("J3", 0.75)],
)
def test_a_cube_loses_little(name, distance):
    assert FlowBox(GRADIENTS[name], start=np.eye(3)).min_distance >= distance


@pytest.mark.parametrize("name", ["shear", "planar", "uniaxial", "biaxial", "J3"])
@pytest.mark.parametrize("edges", [(2, 1, 1), (1, 1, 30), (1, 30, 30)])
def test_a_long_or_flat_cell_keeps_most_of_its_own_distance(name, edges):
    box = FlowBox(GRADIENTS[name], start=np.diag(edges))
    assert box.min_distance > 0.9
    assert_sound(box, 30, within=1.05)


@pytest.mark.parametrize(
    "cell", [np.eye(3), BRICK, TILTED, np.array([[1, 0.5, 0], [0, 0.866, 0], [0, 0, 1]])]
)
@pytest.mark.parametrize("flow", [Flow.named("rest"), Flow.named("shear", 0.1), Flow.named("shear", -3.0)])
def test_rest_and_shear_do_not_turn_an_upper_triangular_cell(flow, cell):
    assert np.array_equal(FlowBox(flow, start=cell).rotation, np.eye(3))


@pytest.mark.parametrize(
    "name", ["shear", "J4", "planar", "uniaxial", "biaxial", "planar mixed", "symmetric"]
)
@pytest.mark.parametrize("start", [None, np.eye(3)])
def test_a_cell_left_by_the_same_flow_goes_on_as_it_lies(name, start):
    earlier = FlowBox(GRADIENTS[name], start=start)
    later = FlowBox(GRADIENTS[name], start=earlier.basis(123.4))
    np.testing.assert_allclose(later.rotation, np.eye(3), atol=1e-9)
    assert later.min_distance > 0.99 * earlier.min_distance


@pytest.mark.parametrize(
    ("before", "after"), [("J3", "J3"), ("weak J3", "uniaxial"), ("biaxial", "J3 reversed")]
)
def test_a_cell_left_by_any_run_starts_another(before, after):
    cell = FlowBox(GRADIENTS[before]).basis(77.7)
    box = FlowBox(GRADIENTS[after], start=cell)
    assert_only_rotated(box, cell)
    assert_sound(box, 100, within=1.05)


@pytest.mark.parametrize("name", ["shear", "ellipse", "planar", "uniaxial", "oblique spiral", "J3"])
def test_a_cell_can_be_strained_some_way_in_reverse(name):
    least = -1.5 / np.linalg.norm(GRADIENTS[name], 2)
    box = FlowBox(GRADIENTS[name], start=TILTED, least_strain=least)
    assert_only_rotated(box, TILTED)
    assert_sound(box, 200, first=-1.5, within=1.05)


@pytest.mark.parametrize(
    ("name", "cell"), [("shear", TILTED), ("planar", np.eye(3)), ("uniaxial", np.eye(3))]
)
def test_some_cells_can_be_reversed_for_ever(name, cell):
    assert_sound(FlowBox(GRADIENTS[name], start=cell, least_strain=-np.inf), 50, first=-1e6, within=1.05)


@pytest.mark.parametrize("name", ["uniaxial", "J3"])
@pytest.mark.parametrize("least", [-100.0, -np.inf])
def test_other_cells_are_refused_a_long_reversal(name, least):
    with pytest.raises(InputError, match="from this cell back to strain"):
        FlowBox(GRADIENTS[name], start=TILTED, least_strain=least)
