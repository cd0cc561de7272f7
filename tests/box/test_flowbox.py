import json
import os
import pickle
import platform
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rheomd import Flow, FlowBox, InputError
from tests.support.boxes import (
    GRADIENTS,
    assert_only_rotated,
    assert_sound,
    generators,
    j3,
    lattice_error,
    random_cell,
    random_gradient,
    turned,
)


def slowest_strain(gradient) -> float:
    """The strain in which the slowest of a flow's motions, a difference of rates or a spin, gets going."""
    values = np.linalg.eigvals(gradient)
    speeds = np.abs([np.ptp(values.real), *values.imag[values.imag > 0]])
    return np.linalg.norm(gradient, 2) / speeds.min()


@settings(max_examples=30)
@given(generators)
def test_random_flows_keep_their_promise_and_come_near_it(rng):
    gradient = random_gradient(rng) * 10 ** rng.uniform(-8, 3)
    assert_sound(FlowBox(gradient, volume=rng.uniform(1, 1000)), 300, within=1.05)


@settings(max_examples=12)
@given(generators)
def test_random_flows_from_random_cells_keep_their_promise_and_come_near_it(rng):
    gradient, cell = random_gradient(rng), random_cell(rng)
    box = FlowBox(gradient, start=cell)
    assert_only_rotated(box, cell)
    strain = 500 * slowest_strain(gradient)
    assert_sound(box, min(strain, 2000), within=1.05 if strain < 2000 else np.inf)


@settings(max_examples=100)
@given(st.sampled_from(list(GRADIENTS)), st.integers(1, 16), generators)
def test_flows_near_a_degenerate_class_are_followed(name, digits, rng):
    assert_sound(FlowBox(turned(GRADIENTS[name] + 10.0**-digits * random_gradient(rng), rng)), 20)


@pytest.mark.parametrize("name", ["shear", "J4", "uniaxial", "planar", "ellipse", "J3"])
def test_flows_near_a_degenerate_class_are_followed_from_a_cell(name):
    rng = np.random.default_rng(0)
    cell = random_cell(rng)
    box = FlowBox(turned(GRADIENTS[name] + 1e-6 * random_gradient(rng), rng), start=cell)
    assert_only_rotated(box, cell)
    assert_sound(box, 150)


@pytest.mark.parametrize("gradient", [j3(1e-3), j3(0, split=2e-3), j3(1e-3) - np.diag([1e-5, 0], -1)])
@pytest.mark.parametrize("cell", [None, np.diag([1, 1.2, 1.5])])
def test_weak_extension_in_shear_is_followed_past_many_anchors(gradient, cell):
    assert_sound(FlowBox(gradient, start=cell), 600)


@pytest.mark.parametrize("name", [name for name in GRADIENTS if "J3" not in name])
@pytest.mark.parametrize("rate", [-1e-8, 1e3])
def test_no_digits_are_lost_at_huge_strains(name, rate):
    box = FlowBox(rate * turned(GRADIENTS[name], np.random.default_rng(0)))
    assert_sound(box, 5, first=1e6)
    assert_sound(box, 5, first=1e12)


@pytest.mark.parametrize("name", list(GRADIENTS))
def test_a_box_without_a_cell_runs_in_reverse(name):
    least = -40.0 if "J3" in name else -np.inf
    assert_sound(FlowBox(GRADIENTS[name], least_strain=least), 50, first=-40)


def test_times_outside_the_boxs_range_are_refused():
    box = FlowBox(j3(1), least_strain=-2.0)
    assert np.array_equal(box.basis(-2 - 1e-14), box.basis(-2))
    for time, message in (-2.1, "least_strain"), (np.nan, "finite"), ("1", "number"), (1e300, "beyond"):
        with pytest.raises(InputError, match=message):
            box.basis(time)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"volume": 0}, "greater than zero"),
        ({"volume": np.nan}, "finite"),
        ({"scheme": "steerd"}, "Did you mean 'steered'"),
        ({"start": np.ones((3, 3))}, "flat"),
        ({"start": np.zeros((3, 3))}, "flat"),
        ({"start": [1, 1, 1]}, "shape 3 x 3"),
        ({"start": 1e200 * np.eye(3)}, "between"),
        ({"least_strain": 1.0}, "zero or less"),
        ({"least_strain": np.nan}, "finite"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        FlowBox(Flow.named("uniaxial", 1.0), **arguments)


@pytest.mark.parametrize("name", ["shear", "uniaxial", "planar mixed", "J3"])
def test_a_box_is_fixed_by_its_arguments_and_its_resolved_scheme(name):
    box = FlowBox(GRADIENTS[name], start=np.diag([3.0, 4.0, 5.0]))
    box.start[:], box.rotation[:], box.basis(7.0)[:] = 0, 0, 0
    copy = pickle.loads(pickle.dumps(box))
    assert np.array_equal(copy.basis(7.0), box.basis(7.0)) and np.array_equal(copy.rotation, box.rotation)
    assert (copy.min_distance, copy.volume) == (box.min_distance, 60)


ELSEWHERE = """
import json, sys
import numpy as np
from rheomd import FlowBox
boxes = [FlowBox(gradient, start=cell) for gradient in json.load(sys.stdin) for cell in (None, np.eye(3))]
print(json.dumps([box.basis(300.0).tolist() for box in boxes]))
assert "numba" not in sys.modules
"""


def test_another_processor_finds_the_same_lattices_and_numba_is_never_loaded():
    gradients = [
        GRADIENTS[name].tolist() for name in ("shear", "planar", "uniaxial", "ellipse", "J3", "weak J3")
    ]
    old_blas = {"OPENBLAS_CORETYPE": "Nehalem"} if platform.machine() == "x86_64" else {}
    printed = subprocess.check_output(
        [sys.executable, "-c", ELSEWHERE], input=json.dumps(gradients), text=True, env=os.environ | old_blas
    )
    here = [
        FlowBox(gradient, start=cell).basis(300.0) for gradient in gradients for cell in (None, np.eye(3))
    ]
    assert lattice_error(np.array(here), np.array(json.loads(printed))) < 1e-10
