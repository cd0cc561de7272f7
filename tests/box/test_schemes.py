import numpy as np
import pytest
from hypothesis import given, settings

from rheomd import Flow, FlowBox, InputError
from rheomd.box.schemes import SCHEMES, fitting_schemes
from rheomd.flow.structure import analyse
from tests.support.boxes import GRADIENTS, assert_sound, follow, generators, j3, random_gradient, turned

PROMISED = [
    *(
        (GRADIENTS[name], 1.027)
        for name in ("uniaxial", "biaxial", "uniaxial with spin", "biaxial with spin")
    ),
    (GRADIENTS["planar"], 0.963),
    (GRADIENTS["symmetric"], 0.905),
    (GRADIENTS["planar mixed"], 0.82),
    (GRADIENTS["shear"], 1.0),
    (GRADIENTS["J4"], 1.0),
    *((j3(extension, split), 0.75) for extension in (1, -1) for split in (0, 1e-4, 2e-4)),
    *((j3(extension, split), 0.45) for extension in (0.1, -0.1) for split in (0, 1e-4)),
]
EVERY_FIT = [(name, scheme) for name in GRADIENTS for scheme in fitting_schemes(analyse(GRADIENTS[name]))]


@pytest.mark.parametrize(("gradient", "distance"), PROMISED)
def test_the_table_of_distances_holds_in_any_orientation(gradient, distance):
    rng = np.random.default_rng(0)
    boxes = [
        FlowBox(gradient),
        *(FlowBox(turned(gradient, rng) * 10 ** rng.uniform(-8, 3)) for _ in range(3)),
    ]
    assert min(box.min_distance for box in boxes) >= distance
    assert_sound(boxes[-1], 200, within=1.04)


@settings(max_examples=30)
@given(generators)
def test_any_symmetric_flow_keeps_the_papers_distance(rng):
    gradient = random_gradient(rng)
    assert FlowBox(gradient + gradient.T).min_distance >= 0.9054


@pytest.mark.parametrize(("name", "scheme"), EVERY_FIT)
def test_every_scheme_that_fits_is_sound_and_auto_is_no_worse(name, scheme):
    box = FlowBox(GRADIENTS[name], volume=8.0, scheme=scheme)
    assert box.scheme == scheme
    assert_sound(box, 100, within=1.04)
    assert FlowBox(GRADIENTS[name], volume=8.0).min_distance >= box.min_distance * (1 - 1e-9)


@pytest.mark.parametrize(
    ("name", "scheme"),
    [("uniaxial", "generalized-kr"), ("biaxial", "rotating"), ("planar mixed", "kr"), ("J4", "lees-edwards")],
)
def test_the_lattice_follows_the_flow_over_thousands_of_remaps(name, scheme):
    error, _ = follow(FlowBox(GRADIENTS[name], scheme=scheme), 4000, stride=2.0)
    assert error < 1e-11


@pytest.mark.parametrize(
    ("name", "scheme", "distance"),
    [
        ("uniaxial", "generalized-kr", 3**0.5 / 7 ** (1 / 3)),
        ("uniaxial", "rotating", 3**0.5 / 23 ** (1 / 6)),
        ("planar", "kr", (2 / 5**0.5) ** 0.5),
        ("planar", "tuned-kr", (2 / 5**0.5) ** (1 / 3)),
        ("planar mixed", "tuned-kr", (2 / 5**0.5 * np.tan(np.arctan(2) / 2)) ** (1 / 3)),
        ("rotation", "closed", (2 / 3**0.5) ** (1 / 3)),
    ],
)
def test_computed_distances_match_their_closed_forms(name, scheme, distance):
    assert FlowBox(GRADIENTS[name], scheme=scheme).min_distance == pytest.approx(distance, rel=1e-9)


def test_the_papers_box_starts_as_the_cube_that_it_prints():
    basis = FlowBox(GRADIENTS["uniaxial"], scheme="generalized-kr").basis(0)
    np.testing.assert_allclose(basis.T @ basis, np.eye(3), atol=1e-14)
    np.testing.assert_allclose(np.sort(np.abs(basis)), [[0.328, 0.591, 0.737]] * 3, atol=5e-4)


def test_shear_is_lees_edwards_from_a_cube():
    basis = FlowBox(Flow.named("shear", 2.0), volume=8.0).basis(10.125)
    assert sorted(np.abs(basis).T.tolist()) == [[0, 0, 2], [0.5, 2, 0], [2, 0, 0]]


def test_a_scheme_that_does_not_fit_lists_those_that_do():
    with pytest.raises(InputError, match=r"Schemes that do: tuned-kr, kr, generalized-kr\."):
        FlowBox(GRADIENTS["planar"], scheme="rotating")
    with pytest.raises(InputError, match=r"J3.*Schemes that do: steered\."):
        FlowBox(j3(1), scheme="generalized-kr")


@pytest.mark.parametrize("scheme", ["auto", *SCHEMES])
def test_at_rest_every_scheme_is_a_fixed_cube(scheme):
    box = FlowBox(Flow.named("rest"), volume=27.0, scheme=scheme, least_strain=-np.inf)
    np.testing.assert_allclose(box.basis(-1e9), 3 * np.eye(3))
    assert box.min_distance == pytest.approx(3)
