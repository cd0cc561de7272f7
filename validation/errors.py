"""Do the stated errors match the scatter of the means over many seeds? How often does a sound run warn?"""

import sys
import warnings
from collections.abc import Sequence

import numpy as np
from scipy.stats import chi2

import rheomd

CASES = {
    "uniaxial 0.5, the default run": (200, {"flow": "uniaxial", "rate": 0.5}),
    "shear 0.1, the default run": (100, {"flow": "shear", "rate": 0.1}),
    "planar 0.5, Nose-Hoover": (100, {"flow": "planar", "rate": 0.5, "thermostat": "nose-hoover"}),
    "oscillation": (100, {"flow": "shear", "amplitude": 0.05, "frequency": 5.0}),
    "Green-Kubo": (40, {"flow": "rest", "green_kubo": True, "time": 100.0}),
}
ALLOWED_BIAS = 0.15  # the estimator errs on the large side, by design
ALLOWED_WARNINGS = 0.05
CHANCE = 1e-3


def estimates_of(result: rheomd.Result) -> dict[str, rheomd.Estimate]:
    if result.moduli:
        return {"G'": result.moduli.storage, "G''": result.moduli.loss}
    if result.green_kubo:
        return {"viscosity": result.green_kubo.viscosity, "G(0.1)": result.green_kubo.modulus[5]}
    return {
        "viscosity": result.viscosity,
        "pressure": result.mean_pressure,
        "N1": result.first_normal_stress_difference,
        "P_xz": result.pressure[0, 2],
        "energy": result.potential_energy,
    }


def compare(name: str, estimates: Sequence[rheomd.Estimate]) -> bool:
    means, errors = np.array([(estimate.mean, estimate.error) for estimate in estimates]).T
    ratio = means.std(ddof=1) / np.sqrt(np.mean(errors**2))
    covered = np.mean(np.abs(means - means.mean()) < 2 * errors)
    freedom = len(means) - 1
    low, high = np.sqrt(chi2.ppf([CHANCE / 2, 1 - CHANCE / 2], freedom) / freedom)
    agrees = low * (1 - ALLOWED_BIAS) < ratio < high
    print(
        f"  {name:<10} {means.mean():>9.4f} {ratio:>15.2f} {covered:>16.0%}  {'' if agrees else 'DISAGREES'}"
    )
    return bool(agrees)


def main() -> int:
    warnings.simplefilter("ignore", rheomd.RheomdWarning)
    print(f"  {'':<10} {'mean':>9} {'scatter / error':>15} {'within 2 errors':>16}")
    verdicts = []
    for title, (seeds, settings) in CASES.items():
        results = [rheomd.run(**settings, seed=seed) for seed in range(seeds)]
        warned = np.mean([bool(result.warnings) for result in results])
        print(f"{title}: {seeds} seeds, {warned:.1%} with a warning")
        found = [estimates_of(result) for result in results]
        verdicts += [compare(name, [one[name] for one in found]) for name in found[0]]
        verdicts.append(bool(warned < ALLOWED_WARNINGS))
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
