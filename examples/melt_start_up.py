"""The tensile stress of a small melt as it starts to stretch, and after the flow stops."""

import rheomd

melt = rheomd.melt(chains=50, beads=10, seed=1)
flow = rheomd.Flow.named("uniaxial", 0.05)
rest_stretch_rest = rheomd.Schedule(times=[100, 100, 160, 160], factors=[0, 1, 1, 0])
simulation = rheomd.Simulation(melt, flow, temperature=1.0, dt=0.01, protocol=rest_stretch_rest, seed=1)

simulation.run(100)
for _ in range(12):
    pressure = rheomd.measure(simulation, 10).pressure.mean
    tensile = (pressure[1, 1] + pressure[2, 2]) / 2 - pressure[0, 0]
    print(f"t = {simulation.time:3.0f}  tensile stress {tensile:5.2f}")
