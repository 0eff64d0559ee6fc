"""Two scenes that must give the same results. A way takes a scene, which it may change, and gives the two."""

import math
import re
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np

from .features import Dice, spot
from .scene import SIZE, Item, Scene
from .view import View

# Differences are relative, in the root mean square.
# The same sums in another order: 1e-16 a stage, and surfaces that a search finds to a small share of a cell.
ROUNDING = 1e-8
# The same steps on both sides, but for a few that land on other times.
SAME_STEPS = 1e-5
# The steps through a flash of current sum it to a few parts in 1e5, and the energy errs by twice that.
FLASH = 1e-4
# The default step turns light of 20 cells per wavelength by z = 0.75, and errs by z^5/2160 = 1e-4 in each of 30 steps.
DEFAULT_STEP = 3e-3


@dataclass(frozen=True)
class Pair:
    first: Scene  # The one whose error is measured, if the way is not exact.
    second: Scene
    back: Callable[[np.ndarray], np.ndarray] = lambda fields: fields  # From the second's cells to the first's.


@dataclass(frozen=True)
class Way:
    say: Callable[[Scene, Dice], Pair]
    tolerance: float
    unless: frozenset[str]  # The traits with which the two are not the same physics.
    needs: tuple[str, ...]  # One of these features joins the pair.
    most_axes: int
    moves_cells: bool  # Step control watches a sample of the cells, so the two may then take other steps.
    other_points: bool  # Each has its own error where the light has a kink, so they only approach each other.

    @property
    def exact(self) -> bool:
        return self.tolerance <= ROUNDING


WAYS: dict[str, Way] = {}


def way(
    tolerance: float,
    unless: str = "",
    needs: str = "",
    most_axes: int = 3,
    moves_cells: bool = False,
    other_points: bool = False,
) -> Callable:
    def register(say: Callable[[Scene, Dice], Pair]) -> Callable:
        # A 3D grid that is small enough for a test resolves nothing, which only an exact way does not mind.
        axes = most_axes if tolerance <= ROUNDING else min(most_axes, 2)
        excluded, needed = frozenset(unless.split()), tuple(needs.split())
        WAYS[say.__name__] = Way(say, tolerance, excluded, needed, axes, moves_cells, other_points)
        return say

    return register


def with_short_steps(scene: Scene, share: float = 0.25) -> Scene:
    """A copy in which light in vacuum crosses at most this share of a cell in a step."""
    return replace(deepcopy(scene), scheme=scene.scheme | {"max_dt": share * scene.spacing})


@way(ROUNDING, unless="chi2", moves_cells=True)
def mirrored(scene: Scene, dice: Dice) -> Pair:
    axis = dice.randrange(len(scene.axes))
    if "periodic" in scene.walls[axis]:
        # A staggered point on that wall reads the formulas at the low end, and they do not quite repeat.
        scene.scheme = {key: value for key, value in scene.scheme.items() if key != "order"} | {"method": "wave"}
    return Pair(scene, replace(scene, view=View(mirrored="xyz"[axis])), lambda fields: np.flip(fields, axis + 1))


# Beside a conductor the fields reach the centres along one axis after the other, which shows where the light is rough.
@way(ROUNDING, unless="cuts_light", moves_cells=True)
def axes_exchanged(scene: Scene, dice: Dice) -> Pair:
    orders = ["".join(axes) + "xyz"[len(axes) :] for axes in permutations(scene.axes)]
    order = dice.choice(orders[1:] or ["xzy"])
    indices = [1 + "xyz".index(axis) for axis in order[: len(scene.axes)]]
    return Pair(scene, replace(scene, view=View(order=order)), lambda fields: fields.transpose(0, *indices))


# Poles and conductors have no magnetic twin, one-way light is given by its E, and Yee's grid tells E from H.
@way(ROUNDING, unless="pole conductor one_way fdtd staggered")
def e_and_h_exchanged(scene: Scene, dice: Dice) -> Pair:
    scene.scheme["method"] = "wave"
    return Pair(scene, replace(scene, view=View(dual=True)))


@way(DEFAULT_STEP, unless="pole conductor one_way fdtd wave wave_option", other_points=True)
def e_and_h_exchanged_when_staggered(scene: Scene, dice: Dice) -> Pair:
    scene.scheme["method"] = "staggered"
    return Pair(scene, replace(scene, view=View(dual=True)))


@way(ROUNDING)
def in_si(scene: Scene, dice: Dice) -> Pair:
    view = View(si=True, length=10.0 ** dice.randint(-9, 2), field=10.0 ** dice.randint(-3, 9))
    return Pair(scene, replace(scene, view=view))


@way(0)
def two_halves(scene: Scene, dice: Dice) -> Pair:
    scene.pauses.append(half := dice.moment(scene))
    return Pair(scene, replace(scene, restart=half))


@way(ROUNDING, needs="surface film curved slanted conductor sharp_front")
def shape_or_inequality(scene: Scene, dice: Dice) -> Pair:
    return Pair(scene, replace(scene, library_shapes=True))


# An open wall is a PML in one of them.
@way(DEFAULT_STEP, unless="method wave_option open", other_points=True)
def both_schemes(scene: Scene, dice: Dice) -> Pair:
    wave, staggered = (replace(scene, scheme=scene.scheme | {"method": name}) for name in ("wave", "staggered"))
    return Pair(wave, staggered)


@way(DEFAULT_STEP, unless="nonconservative sharp_front fdtd staggered")
def both_forms(scene: Scene, dice: Dice) -> Pair:
    scene.scheme["method"] = "wave"
    return Pair(scene, replace(scene, scheme=scene.scheme | {"form": "nonconservative"}))


@way(DEFAULT_STEP)
def shorter_step(scene: Scene, dice: Dice) -> Pair:
    return Pair(with_short_steps(scene, 0.1), scene)


# A port takes the modes of a medium that is set, but not of one that jumps.
@way(SAME_STEPS, unless="port", needs="jump")
def set_medium(scene: Scene, dice: Dice) -> Pair:
    scene = with_short_steps(scene)
    # The default thickness depends on whether the medium changes.
    scene.pml = scene.pml or 24 * scene.spacing
    return Pair(scene, replace(scene, set_medium=True))


@way(SAME_STEPS, unless="periodic fdtd staggered")
def wall_or_conductor(scene: Scene, dice: Dice) -> Pair:
    return walled_or_filled(scene, dice, "wave")


# Beside a conductor the differences have a lower order than at a wall.
@way(DEFAULT_STEP, unless="periodic fdtd wave wave_option", other_points=True)
def wall_or_conductor_when_staggered(scene: Scene, dice: Dice) -> Pair:
    return walled_or_filled(scene, dice, "staggered")


def walled_or_filled(scene: Scene, dice: Dice, method: str) -> Pair:
    scene.walls[0][1], scene.scheme["method"] = "pec", method
    first, second = with_short_steps(scene), with_short_steps(scene)
    cells, extra = scene.cells[0], dice.randint(3, 8)
    second.cells[0] += extra
    second.ranges[0] = (0.0, SIZE * (cells + extra) / cells)
    second.conductors.append(f"x > {SIZE}")
    return Pair(first, second, lambda fields: fields[:, :cells])


@way(FLASH, unless="magnetic fdtd")
def source_or_pulse(scene: Scene, dice: Dice) -> Pair:
    """Where B = H, the current M = -f(x) delta(t - t0) adds the field H = f(x)."""
    first, second = with_short_steps(scene), with_short_steps(scene)
    axis, shape, now, width = dice.choice("yz"), spot(scene, dice), dice.moment(scene), 1e-3
    first.light.append(Item("pulse", {f"H{axis}": shape}, now))
    current = f"{-1 / (width * math.sqrt(math.pi))} * exp(-((t - {now}) / {width})^2) * {shape}"
    second.light.append(Item("source", {f"M{axis}": current}))
    return Pair(first, second)


@way(SAME_STEPS, unless="k", most_axes=1)
def line_or_strip(scene: Scene, dice: Dice) -> Pair:
    scene.pml = 24 * scene.spacing
    line, strip = with_short_steps(scene), with_short_steps(scene)
    strip.cells.append(dice.randint(5, 7))
    strip.ranges.append((0.0, 1.0))
    strip.walls.append(["periodic", "periodic"])
    for monitor in strip.monitors:
        if monitor.call in ("probe", "fourier"):
            monitor.options["at"]["y"] = dice.between(0, 1)
    return Pair(line, strip, lambda fields: fields[..., 0])


# One-way light follows k, the absorbers are others, and monitors count exp(iky) where the strip has two waves.
@way(DEFAULT_STEP, unless="k nonlinear fdtd one_way pml open monitor", most_axes=1)
def k_or_whole_wave(scene: Scene, dice: Dice) -> Pair:
    """Real light times cos ky stays the real part of the field with exp(iky). A period of 2 holds the same energy."""
    line, strip, cells = with_short_steps(scene), with_short_steps(scene), 32
    line.k["y"] = math.pi
    strip.cells.append(cells)
    strip.ranges.append((-1 / cells, 2 - 1 / cells))
    strip.walls.append(["periodic", "periodic"])
    for options in (item.options for item in strip.light):
        options |= {key: f"({options[key]}) * cos(pi * y)" for key in options if re.fullmatch("[EHJM][xyz]", key)}
    return Pair(line, strip, lambda fields: np.concatenate([fields[..., 0], -fields[..., cells // 4]]))


@way(ROUNDING, unless="one_way", needs="bloch")
def next_zone(scene: Scene, dice: Dice) -> Pair:
    shifts = {axis: dice.choice([1, -1]) * 2 * math.pi / SIZE for axis in scene.axes}
    return Pair(scene, replace(scene, k={axis: part + shifts.get(axis, 0) for axis, part in scene.k.items()}))


@way(SAME_STEPS, unless="tensor free_law fdtd")
def scalar_or_tensor(scene: Scene, dice: Dice) -> Pair:
    scalar, tensor = with_short_steps(scene), with_short_steps(scene)
    dice.half(tensor).tensor = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
    return Pair(scalar, tensor)


@way(SAME_STEPS, unless="nonlinear tensor")
def chi3_or_law(scene: Scene, dice: Dice) -> Pair:
    named, law = with_short_steps(scene), with_short_steps(scene)
    chi3 = dice.between(0.02, 0.1)
    named.electric.chi3 = " * ".join(f"({factor})" for factor in [chi3, *scene.electric.factors])
    law.electric.law = f"u + {chi3} * u^3"
    return Pair(named, law)
