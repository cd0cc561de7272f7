import numpy as np
import pytest
from hypothesis import given

from rheomd import Flow, InputError
from tests.support.boxes import generators, random_gradient, turned


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("rest", "0 0 0; 0 0 0; 0 0 0"),
        ("shear", "0 2 0; 0 0 0; 0 0 0"),
        ("planar", "2 0 0; 0 -2 0; 0 0 0;"),
        ("uniaxial", "2, 0, 0; 0, -1, 0; 0, 0, -1"),
        ("biaxial", " -2 0 0;0 1e0 0;0 0 1 "),
    ],
)
def test_named_flows_have_the_stated_gradients(name, text):
    flow = Flow.named(name, 2.0)
    assert flow == Flow(text) and hash(flow) == hash(Flow(text))
    assert (flow.name, Flow(text).name, Flow(text).rate) == (name, None, None)


@given(generators)
def test_round_off_in_the_trace_is_removed_once_and_for_all(rng):
    given_gradient = turned(random_gradient(rng), rng) * 10 ** rng.uniform(-8, 3)
    gradient = Flow(given_gradient).gradient
    assert np.trace(gradient) == 0
    assert np.abs(gradient - given_gradient).max() < 1e-14 * np.abs(gradient).max()
    assert np.array_equal(Flow(gradient).gradient, gradient)


def test_a_flow_cannot_be_changed():
    array = np.diag([1.0, -1.0, 0.0])
    flow = Flow(array)
    array[0, 0] = 5
    assert flow.gradient[0, 0] == 1
    with pytest.raises(ValueError, match="read-only"):
        flow.gradient[0, 0] = 5


@pytest.mark.parametrize(
    ("gradient", "message"),
    [
        (np.diag([1, -0.5, -0.25]), "trace 0.25"),
        (np.diag([1e-9, 0, 0]), "trace 1e-09"),
        (np.diag([np.nan, 0, 0]), "NaN"),
        ("inf 0 0; 0 0 0; 0 0 0", "infinity"),
        (np.zeros((2, 2)), "shape 3 x 3"),
        (np.zeros((3, 3), complex), "real numbers"),
        ("1 0 0; 0 -1 0", "three rows"),
        ("1 0 0; 0 -1 0; 0 0 zero", "three rows"),
        (np.diag([1e200, -1e200, 0]), "largest entry"),
    ],
)
def test_bad_gradients_are_refused(gradient, message):
    with pytest.raises(InputError, match=message):
        Flow(gradient)


def test_bad_names_and_rates_are_refused():
    with pytest.raises(InputError, match="Did you mean 'uniaxial'"):
        Flow.named("uniaxal", 1.0)
    with pytest.raises(InputError, match="needs a rate"):
        Flow.named("shear")
    with pytest.raises(InputError, match="finite"):
        Flow.named("shear", np.nan)
