"""A Morse fluid under planar extension."""

import math

import rheomd


def morse(r):
    return (1 - math.exp(-5.0 * (r - 1.12))) ** 2


forces = rheomd.ForceField(pair=rheomd.CustomPair(morse, cutoff=2.2, inner=0.4))
result = rheomd.run(flow="planar", rate=0.3, temperature=1.0, forces=forces, seed=1)
print("viscosity", result.viscosity)
