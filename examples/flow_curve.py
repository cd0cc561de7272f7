"""Viscosity against rate, in shear and in uniaxial extension."""

import rheomd

result = rheomd.sweep(flows=["shear", "uniaxial"], rates=[0.1, 0.3, 1.0], replicas=2, seed=1)
for point in result.points:
    print(point, point["viscosity"])
