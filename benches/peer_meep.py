"""Usage: peer_meep.py smooth|sharp|cavity CELLS. Prints one line of JSON; only the steps are timed."""

import json
import math
import sys
import time
from functools import partial

import lens
import meep
import numpy as np


def advance(sim: meep.Simulation, end: float) -> tuple[dict[str, float], float]:
    """Also gives the time reached. H starts at zero half a step before E, which puts the solution half a step ahead."""
    steps = round(end / sim.fields.dt)
    start = time.perf_counter()
    for _ in range(steps):
        sim.fields.step()
    return {"seconds": time.perf_counter() - start, "steps": steps}, (steps + 0.5) * sim.fields.dt


def cavity(cells: int) -> dict[str, float]:
    """The mode of cavity.rhai."""
    sim = meep.Simulation(cell_size=meep.Vector3(1, 1, 1), resolution=cells, Courant=0.57)
    sim.init_sim()

    def mode(point: meep.Vector3, axis: int) -> complex:
        angles = [waves * math.pi * (point[along] + 0.5) for along, waves in enumerate([1, 2, 5])]
        factors = [math.cos(angle) if along == axis else math.sin(angle) for along, angle in enumerate(angles)]
        return complex([1, 2, -1][axis] * math.prod(factors))

    sim.fields.require_component(meep.Ez)
    for axis, component in enumerate([meep.Dx, meep.Dy, meep.Dz]):
        sim.initialize_field(component, partial(mode, axis=axis))
    figures, t = advance(sim, 20.5 / math.sqrt(30))
    crest = meep.Vector3(0, -0.25, -0.1)
    found = sim.get_field_point(meep.Ez, crest).real / mode(crest, 2).real
    return figures | {"error": abs(found - math.cos(math.pi * math.sqrt(30) * t))}


def through_lens(cells: int, sharp: bool) -> dict[str, float]:
    half = lens.SIDE / 2
    table = (np.arange(2000, dtype=np.float64) + 0.5) * lens.SIDE / 2000
    disc = meep.Cylinder(lens.RADIUS, center=meep.Vector3(2, 0), material=meep.Medium(epsilon=lens.DISC))
    sim = meep.Simulation(
        cell_size=meep.Vector3(lens.SIDE, lens.SIDE),
        resolution=cells / lens.SIDE,
        Courant=0.7,
        eps_averaging=sharp,
        geometry=[disc] if sharp else [],
        default_material=meep.air if sharp else lens.permittivity(table[:, None], table[None, :]),
    )
    sim.init_sim()
    sim.fields.require_component(meep.Ez)

    def displacement(point: meep.Vector3) -> complex:
        x, y = point.x + half, point.y + half
        negligible = (x - 12) ** 2 + (y - 20) ** 2 > 140
        return 0j if negligible else complex((1 if sharp else lens.permittivity(x, y)) * lens.packet(x, y))

    sim.initialize_field(meep.Dz, displacement)
    figures, t = advance(sim, lens.END)
    places = lens.PROBES - half
    field = np.array([[sim.get_field_point(meep.Ez, meep.Vector3(x, y)).real for y in places] for x in places])
    return figures | {"error": lens.error(field, t, sharp)}


if __name__ == "__main__":
    meep.verbosity(0)
    name, size = sys.argv[1], int(sys.argv[2])
    print(json.dumps(cavity(size) if name == "cavity" else through_lens(size, name == "sharp")))
