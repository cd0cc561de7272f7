import numpy as np
import pytest

import rheomd
from tests.support.systems import random_rotation


@pytest.mark.parametrize("name", ["shear", "planar", "uniaxial"])
def test_a_flow_in_a_rotated_frame_gives_the_rotated_pressure(name):
    gradient = rheomd.Flow.named(name, 1.0).gradient
    rotation = random_rotation(np.random.default_rng(1))
    plain = rheomd.run(gradient=gradient, time=60, seed=1).pressure
    turned = rheomd.run(gradient=rotation @ gradient @ rotation.T, time=60, seed=2).pressure
    error = np.hypot(plain.error.max(), turned.error)
    assert (np.abs(turned.mean - rotation @ plain.mean @ rotation.T) < 4 * error).all()
    assert np.abs(turned.mean - plain.mean).max() > 20 * error.max()
