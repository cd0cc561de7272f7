"""The cases that rheomd and LAMMPS both run."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    name: str
    model: str  # "wca", "lj" or "melt"
    particles: int
    rate: float
    goal: float | None = None
    flow: str = "uniaxial"
    cores: int = 1

    @property
    def density(self) -> float:
        return 0.85 if self.model == "melt" else 0.8442

    @property
    def temperature(self) -> float:
        return 1.0 if self.model == "melt" else 0.722

    @property
    def dt(self) -> float:
        return 0.005 if self.model == "melt" else 0.002

    @property
    def cutoff(self) -> float:
        return 2.5 if self.model == "lj" else 2 ** (1 / 6)


CASES = (
    Case("wca-small", "wca", 512, 0.5, goal=12),
    Case("wca-fast", "wca", 32_768, 0.5, goal=24),
    Case("wca-slow", "wca", 32_768, 0.001, goal=8),
    Case("lj", "lj", 8_000, 0.05, goal=8),
    Case("melt", "melt", 10_000, 0.001, goal=7),
    Case("two-cores", "wca", 32_768, 0.001, goal=8, cores=2),
    Case("shear-small", "wca", 512, 0.5, flow="shear"),
    Case("shear", "wca", 32_768, 0.5, flow="shear"),
)
