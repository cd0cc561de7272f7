"""A stored run rebuilds its box from its arguments, so the lattices that they give may never change."""

import json
from pathlib import Path

import numpy as np
import pytest

from rheomd import FlowBox
from tests.support.boxes import lattice_error

STORED = json.loads((Path(__file__).parents[1] / "data" / "boxes-v1.json").read_text())


@pytest.mark.parametrize("case", STORED, ids=[f"{case['scheme']}-{n}" for n, case in enumerate(STORED)])
def test_the_same_arguments_still_give_the_same_lattice(case):
    box = FlowBox(case["gradient"], scheme=case["scheme"], start=case["start"])
    assert lattice_error(box.basis(case["time"]), np.array(case["basis"])) < 1e-9
