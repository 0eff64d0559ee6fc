"""Meep on the lens. Usage: peer_meep.py CELLS. Prints one line of JSON; only the steps are timed."""

import json
import sys
import time

import lens
import meep
import numpy as np


def main(cells: int) -> None:
    meep.verbosity(0)
    half = lens.SIDE / 2
    table = (np.arange(2000, dtype=np.float64) + 0.5) * lens.SIDE / 2000
    sim = meep.Simulation(
        cell_size=meep.Vector3(lens.SIDE, lens.SIDE),
        resolution=cells / lens.SIDE,
        Courant=0.7,
        eps_averaging=False,
        default_material=lens.permittivity(table[:, None], table[None, :]),
    )
    sim.init_sim()
    sim.fields.require_component(meep.Ez)

    def displacement(point: meep.Vector3) -> complex:
        x, y = point.x + half, point.y + half
        negligible = (x - 12) ** 2 + (y - 20) ** 2 > 140
        return 0j if negligible else complex(lens.permittivity(x, y) * lens.packet(x, y))

    sim.initialize_field(meep.Dz, displacement)
    steps = round(lens.END / sim.fields.dt)
    start = time.perf_counter()
    for _ in range(steps):
        sim.fields.step()
    seconds = time.perf_counter() - start
    places = lens.PROBES - half
    field = np.array([[sim.get_field_point(meep.Ez, meep.Vector3(x, y)).real for y in places] for x in places])
    # H starts at zero half a step before E, which puts the whole solution half a step ahead.
    print(json.dumps({"seconds": seconds, "steps": steps, "error": lens.error(field, (steps + 0.5) * sim.fields.dt)}))


if __name__ == "__main__":
    main(int(sys.argv[1]))
