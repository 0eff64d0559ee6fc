"""The static lens, and its solution by a sine series."""

import numpy as np
from numpy.typing import NDArray
from scipy.fft import dstn, idstn

Array = NDArray[np.float64]
SIDE, END = 40.0, 30.0
PROBES = 0.5 * np.arange(1, 80, dtype=np.float64)


def permittivity(x: Array, y: Array) -> Array:
    return 1 + 1.25 * np.exp(-((x - 22) ** 2 + (y - 20) ** 2) / 16)


def packet(x: Array, y: Array) -> Array:
    return np.exp(-((x - 12) ** 2 + (y - 20) ** 2) / 4) * np.cos(np.pi * (x - 12))


def error(field: Array, t: float, modes: int = 256, steps: int = 300) -> float:
    """The relative L1 error of Ez on the probes. With E'' = LE, E(t + h) + E(t - h) = 2 cosh(h sqrt L) E(t)."""
    centres = (np.arange(modes, dtype=np.float64) + 0.5) * SIDE / modes
    x, y = centres[:, None], centres[None, :]
    k = np.pi / SIDE * np.arange(1, modes + 1)
    laplacian, scale = -np.add.outer(k**2, k**2), (t / steps) ** 2 / permittivity(x, y)

    def mean_of_neighbours(now: Array) -> Array:
        nested = now
        for order in range(16, 0, -2):
            nested = now + scale * idstn(laplacian * dstn(nested)) / (order * (order - 1))
        return nested

    before = packet(x, y)
    now = mean_of_neighbours(before)
    for _ in range(steps - 1):
        before, now = now, 2 * mean_of_neighbours(now) - before
    sines = np.sin(np.outer(PROBES, k))
    exact = sines @ dstn(now) @ sines.T / modes**2
    return float(np.abs(field - exact).sum() / np.abs(exact).sum())
