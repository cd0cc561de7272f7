import numpy as np
import pytest

from rheomd.analysis.chains import ChainShape
from rheomd.analysis.shape_recorder import ShapeRecorder
from tests.support.signals import isotropic_noise


def test_sparse_shapes_give_the_mean_and_the_relaxation_time():
    tensors = np.eye(3) + 0.1 * isotropic_noise(np.random.default_rng(0), 16_000, 30)
    shapes = [ChainShape(tensor, None, np.eye(3) / 3, 0.0) for tensor in tensors]
    recorder = ShapeRecorder(shapes[0])
    while recorder.due <= len(shapes):
        recorder.add(shapes[recorder.due - 1])
    found, warnings = recorder.findings(with_errors=True, steady=True)
    size = found["gyration_radius_squared"]
    assert size.mean == pytest.approx(np.trace(tensors.mean(axis=0)), abs=size.error / 3)
    assert recorder.relaxation_slots() == pytest.approx(30, rel=0.3)
    assert set(found) == {"gyration_tensor", "gyration_radius_squared", "bond_orientation"}
    assert warnings == []
