"""Usage: peer_meep_ring.py Ez|Hz RESOLUTION FREQUENCY. The ring of ring.rhai, in the box of Meep's own tutorial.

Prints one line of JSON. The set-up and the steps are timed.
"""

import json
import math
import sys
import time

import meep
import numpy as np
import numpy.typing as npt


def strongest_near(samples: npt.NDArray[np.float64], frequency: float) -> complex:
    """The complex frequency of the strongest oscillation within 2%, by a matrix pencil on samples a unit apart."""
    windows = np.lib.stride_tricks.sliding_window_view(samples, len(samples) // 2)
    _, sizes, rows = np.linalg.svd(windows, full_matrices=False)
    basis = rows[sizes > 1e-10 * sizes[0]][: len(sizes) // 2].T
    roots = np.linalg.eigvals(np.linalg.pinv(basis[:-1]) @ basis[1:]).astype(complex)
    waves = roots ** np.arange(len(basis))[:, None]
    strengths = abs(np.linalg.lstsq(waves / np.linalg.norm(waves, axis=0), windows[0], rcond=None)[0])
    found = 1j * np.log(roots) / (2 * math.pi)
    return complex(found[np.argmax(strengths * (abs(found / frequency - 1) < 0.02))])


def ring(field: str, resolution: int, frequency: float) -> dict[str, float]:
    component, place = getattr(meep, field), meep.Vector3(1.7)
    sim = meep.Simulation(
        cell_size=meep.Vector3(12, 12),
        boundary_layers=[meep.PML(2)],
        geometry=[meep.Cylinder(2, material=meep.Medium(index=3.4)), meep.Cylinder(1)],
        sources=[meep.Source(meep.GaussianSource(frequency, width=10 / math.sqrt(2), cutoff=7), component, place)],
        resolution=resolution,
    )
    samples, start = [], time.perf_counter()
    sim.init_sim()
    for _ in range(400):
        for _ in range(2 * resolution):
            sim.fields.step()
        samples.append(sim.get_field_point(component, place).real)
    seconds = time.perf_counter() - start
    found = strongest_near(np.array(samples[120:]), frequency)
    return {"seconds": seconds, "frequency": found.real, "Q": found.real / (-2 * found.imag)}


if __name__ == "__main__":
    meep.verbosity(0)
    print(json.dumps(ring(sys.argv[1], int(sys.argv[2]), float(sys.argv[3]))))
