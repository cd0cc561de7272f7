"""The small shears that join the plane to the third axis, in the direction that the flow amplifies.

They form a plane: (I + N(u)) (I + N(v)) = I + N(u + v), and exp(A t) N(u) exp(-A t) = N(exp(G t) u).
"""

import numpy as np

from rheomd.box.motion import deformations
from rheomd.checks import Floats


class Nudges:
    def __init__(self, gradient: Floats) -> None:
        plane, rate = gradient[:2, :2], gradient[2, 2]
        self._growth = np.zeros((3, 3))  # G, padded to the size that `deformations` takes
        if rate < 0:
            self._generators = np.einsum("ki,j->kij", np.eye(3)[:2], np.eye(3)[2])
            self._growth[:2, :2] = plane - rate * np.eye(2)
        else:
            (a, b), (c, d) = (rate * np.eye(2) - plane).tolist()
            x, y = gradient[:2, 2]
            lean = np.array([d * x - b * y, a * y - c * x]) / (a * d - b * c)  # the axis is (lean, 1)
            self._generators = np.einsum("i,kj->kij", np.r_[lean, 1.0], np.c_[np.eye(2), -lean])
            self._growth[:2, :2] = rate * np.eye(2) - plane.T

    def matrices(self, nudges: Floats) -> Floats:
        """(..., 3, 3) N(u) for (..., 2) nudges."""
        return nudges[..., :1, None] * self._generators[0] + nudges[..., 1:, None] * self._generators[1]

    def carriers(self, strains: Floats) -> Floats:
        """(n, 2, 2) exp(G t) for (n,) strains."""
        return deformations(self._growth, strains)[:, :2, :2]

    def sizes(self, strains: Floats, lengths: Floats | None = None) -> Floats:
        """(n, 2, 2) the quadratic forms that give |N|^2 of a nudge after (n,) strains, on scaled axes."""
        carried = self.matrices(self.carriers(strains).transpose(0, 2, 1))
        if lengths is not None:
            carried = carried * lengths[:, None] / lengths
        return np.einsum("nkij,nlij->nkl", carried, carried)
