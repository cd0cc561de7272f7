"""The class of a gradient, and the rotated frame in which it takes its simplest form.

A gradient joins a degenerate class only if a change of its entries by round-off puts it there.
Eigenvalues cannot tell: near a defective matrix they move by a root of that change.
"""

import math
from dataclasses import dataclass

import numpy as np

from rheomd.checks import Floats
from rheomd.flow.nilpotent import nilpotent_frame

ROUND_OFF = 1e-13


@dataclass(frozen=True)
class Structure:
    """A = scale * frame @ form @ frame.T, to round-off.

    Attributes:
        scale: a power of two near the gradient's size, so that scaling a time by it is exact.
        frame: (3, 3) a rotation. Its first two columns span a plane that the flow keeps.
        form: (3, 3) upper triangular, but for entry [1, 0] when the plane's eigenvalues are complex.
            The plane holds a complex or repeated pair, or both axes of a planar flow, or else the two
            nearest eigenvalues. Eigenvalues that are equal or zero to round-off are exactly so here.
    """

    scale: float
    frame: Floats
    form: Floats

    @property
    def rates(self) -> Floats:
        """(3,) real parts of the eigenvalues of `form`."""
        return np.diag(self.form)

    @property
    def spin(self) -> float:
        """Imaginary part of the complex pair, or zero."""
        return math.sqrt(abs(self.form[0, 1] * self.form[1, 0]))

    @property
    def at_rest(self) -> bool:
        return not self.form.any()

    @property
    def nilpotent(self) -> bool:
        return not (self.rates.any() or self.spin)

    @property
    def equal_pair(self) -> bool:
        """Whether the plane grows or shrinks at one rate in every direction, spin and shear aside."""
        return bool(self.form[0, 0] == self.form[1, 1])

    @property
    def planar(self) -> bool:
        """Whether nothing stretches along the third axis."""
        return bool(self.form[2, 2] == 0)

    @property
    def kind(self) -> str:
        if self.spin:
            return "J2"
        if self.nilpotent and self.form[1, 2]:
            return "J4"
        return "J3" if self.equal_pair and self.form[0, 1] else "J1"

    @property
    def description(self) -> str:
        if self.at_rest:
            return "rest"
        if self.nilpotent:
            return "two chained shears" if self.kind == "J4" else "simple shear"
        if self.planar:
            if self.spin:
                return "closed streamlines"
            return "planar mixed flow" if np.triu(self.form, 1).any() else "planar extension"
        if not self.equal_pair:
            return "extension at three different rates"
        extension = "uniaxial extension" if self.rates[2] > 0 else "biaxial extension"
        return extension + {"J1": "", "J2": " with spin", "J3": " with shear in its plane"}[self.kind]

    def eigenvectors(self) -> Floats:
        """(3, 3) S with determinant 1 and form = S (diag(rates) + spin about z) S^-1. J1 and J2 only."""
        form, rates = self.form, self.rates
        vectors = np.eye(3)
        if self.spin:
            vectors[1, 1] = form[1, 0] / self.spin
        elif not self.equal_pair:
            vectors[0, 1] = form[0, 1] / (rates[1] - rates[0])
            vectors[:, 1] /= np.linalg.norm(vectors[:, 1])
        if form[:2, 2].any():
            vectors[:2, 2] = np.linalg.solve(rates[2] * np.eye(2) - form[:2, :2], form[:2, 2])
            vectors[:, 2] /= np.linalg.norm(vectors[:, 2])
        vectors[:, 2] *= np.sign(vectors[1, 1])
        return vectors / np.cbrt(np.diag(vectors).prod())


def analyse(gradient: Floats) -> Structure:
    """The structure of a trace-free (3, 3) gradient."""
    if not gradient.any():
        return Structure(1.0, np.eye(3), np.zeros((3, 3)))
    scale = 2.0 ** round(math.log2(np.linalg.norm(gradient, 2)))
    unit = gradient / scale
    frame = nilpotent_frame(unit, ROUND_OFF)
    if frame is not None:
        return Structure(scale, frame, np.triu(_tidy(frame.T @ unit @ frame), 1))
    splits = [Structure(scale, *_split(unit, value)) for value in _real_eigenvalues(unit)]
    usable = [split for split in splits if not split.nilpotent and split.rates[2] != split.rates[0]]
    repeated = [split for split in usable if split.equal_pair and not split.spin]
    if repeated:
        return repeated[0]
    if np.linalg.svd(unit, compute_uv=False)[2] <= ROUND_OFF:
        return Structure(scale, *_split(unit, 0.0))
    return splits[0]


def _real_eigenvalues(matrix: Floats) -> list[float]:
    """The one farthest from the other two comes first."""
    values = np.linalg.eigvals(matrix)
    return sorted(
        (float(value.real) for value in values if value.imag == 0),
        key=lambda v: -abs(v) * (1 + 1e-9 * np.sign(v)),
    )


def _split(matrix: Floats, eigenvalue: float) -> tuple[Floats, Floats]:
    """Frame and form with `eigenvalue` last."""
    normal = np.linalg.svd(matrix - eigenvalue * np.eye(3))[0][:, 2]
    frame = _frame_about(normal)
    turn, block = _standard_block((frame.T @ matrix @ frame)[:2, :2])
    frame[:, :2] = frame[:, :2] @ turn
    form = _tidy(frame.T @ matrix @ frame)
    eigenvalue = 0.0 if abs(eigenvalue) <= ROUND_OFF else eigenvalue
    form[:2, :2] = block - 0.5 * eigenvalue * np.eye(2)
    form[2] = 0.0, 0.0, eigenvalue
    return frame, form


def _frame_about(normal: Floats) -> Floats:
    """A rotation whose last column is along `normal`, as near to the user's axes as may be."""
    nearest = np.abs(normal).round(8).argmax()
    z = normal * np.sign(normal[nearest])
    x = np.eye(3)[(nearest + 1) % 3]
    x = x - (x @ z) * z
    x /= np.linalg.norm(x)
    return np.column_stack([x, np.cross(z, x), z])


def _standard_block(block: Floats) -> tuple[Floats, Floats]:
    """A plane rotation, and what it makes of the trace-free part of a (2, 2) block.

    That part is a strain plus a spin. The larger decides between real and complex eigenvalues.
    """
    (a, b), (c, d) = block
    strain, spin = math.hypot(a - d, b + c) / 2, (b - c) / 2
    strain, spin = (0.0 if abs(part) <= ROUND_OFF else part for part in (strain, spin))
    sign = math.copysign(1.0, spin)
    if abs(strain - abs(spin)) <= ROUND_OFF / 4:
        form = [[0.0, 2 * spin], [0.0, 0.0]]
    elif strain < abs(spin):
        form = [[0.0, spin + sign * strain], [sign * strain - spin, 0.0]]
    else:
        rate = math.sqrt((strain - spin) * (strain + spin))
        form = [[rate, 2 * spin], [0.0, -rate]]
    wanted = math.atan2(form[0][1] + form[1][0], 2 * form[0][0])
    slant = b + c if abs(b + c) > ROUND_OFF / 100 else 0.0  # the sign of a zero would turn the frame round
    angle = (math.atan2(slant, a - d) - wanted) / 2 if strain else 0.0
    return np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]]), np.array(form)


def _tidy(form: Floats) -> Floats:
    return np.where(np.abs(form) <= ROUND_OFF, 0.0, form)
