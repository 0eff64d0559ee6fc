"""A wave packet that crosses a lens between conducting walls, and its solution by a sine series."""

from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.fft import dstn, idstn
from scipy.special import j1

Array = NDArray[np.float64]
SIDE, END = 40.0, 30.0
PROBES = 0.5 * np.arange(1, 80, dtype=np.float64)
# The sharp lens is a disc at (22, 20).
RADIUS, DISC = 4.0, 2.25


def permittivity(x: Array, y: Array) -> Array:
    return 1 + 1.25 * np.exp(-((x - 22) ** 2 + (y - 20) ** 2) / 16)


def packet(x: Array, y: Array) -> Array:
    return np.exp(-((x - 12) ** 2 + (y - 20) ** 2) / 4) * np.cos(np.pi * (x - 12))


def disc(centres: Array) -> Array:
    """The disc's permittivity, from its exact transform cut off at the grid's band."""
    cells = len(centres)
    k = 2 * np.pi * np.fft.fftfreq(cells, SIDE / cells)
    size = np.maximum(np.hypot(k[:, None], k[None, :]), 1e-9)
    shift = np.exp(1j * np.add.outer(k * (centres[0] - 22), k * (centres[0] - 20)))
    transform = 2 * np.pi * RADIUS * j1(size * RADIUS) / size * shift
    return np.asarray(1 + (DISC - 1) * np.fft.ifft2(transform).real * (cells / SIDE) ** 2)


@cache
def solution(t: float, sharp: bool) -> Array:
    """Ez on the probes. With E'' = LE, E(t + h) + E(t - h) = 2 cosh(h sqrt L) E(t)."""
    modes, steps = (384, 450) if sharp else (256, 300)
    centres = (np.arange(modes, dtype=np.float64) + 0.5) * SIDE / modes
    x, y = centres[:, None], centres[None, :]
    k = np.pi / SIDE * np.arange(1, modes + 1)
    laplacian, scale = -np.add.outer(k**2, k**2), (t / steps) ** 2 / (disc(centres) if sharp else permittivity(x, y))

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
    return np.asarray(sines @ dstn(now) @ sines.T / modes**2)


def error(field: Array, t: float, sharp: bool) -> float:
    """The relative L1 error of Ez on the probes."""
    exact = solution(t, sharp)
    return float(np.abs(field - exact).sum() / np.abs(exact).sum())
