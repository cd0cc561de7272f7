"""Extension and shear at once, with a defective gradient that no periodic box can follow."""

import rheomd

gradient = [[0.2, 0.2, 0.0], [0.0, 0.2, 0.0], [0.0, 0.0, -0.4]]
print(rheomd.FlowBox(gradient))

result = rheomd.run(gradient=gradient, seed=1)
print("viscosity", result.viscosity)
print(result.pressure.mean.round(2))
