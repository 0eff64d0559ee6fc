"""What can be added to a scene. A feature's name and traits tell `cases` and `ways` what it goes with."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from .scene import SIZE, Item, Response, Scene
from .script import COMPONENTS


class Dice(Random):
    def between(self, low: float, high: float) -> float:
        """Short enough to read in a script, and too long to fall on a cell's face."""
        return float(f"{self.uniform(low, high):.6g}")

    def point(self, scene: Scene, margin: float = 1.2) -> dict[str, float]:
        return {axis: self.between(margin, SIZE - margin) for axis in scene.axes}

    def moment(self, scene: Scene) -> float:
        return self.between(0.15 * scene.end, 0.7 * scene.end)

    def half(self, scene: Scene) -> Response:
        return self.choice([scene.electric, scene.magnetic])


@dataclass(frozen=True)
class Feature:
    add: Callable[[Scene, Dice], None]
    traits: frozenset[str]
    least_axes: int
    most_axes: int


FEATURES: dict[str, Feature] = {}


def feature(*traits: str, name: str = "", least_axes: int = 1, most_axes: int = 3) -> Callable:
    def register(add: Callable[[Scene, Dice], None]) -> Callable:
        key = name or add.__name__
        FEATURES[key] = Feature(add, frozenset({key, *traits}), least_axes, most_axes)
        return add

    return register


def empty_box(dimensions: int, dice: Dice) -> Scene:
    """A box with a spot of light in one polarisation or both."""
    cells = [dice.randint(*[(90, 130), (36, 44), (11, 14)][dimensions - 1]) for _ in range(dimensions)]
    end = dice.between(*[(2, 3.5), (1.2, 2), (0.8, 1.2)][dimensions - 1])
    scene = Scene(cells, [(0.0, SIZE)] * dimensions, [["pec", "pec"] for _ in cells], end)
    # The default layer would dwarf a small grid of several axes.
    scene.pml = None if dimensions == 1 else 6 * scene.spacing
    bell = spot(scene, dice)
    names = dice.choice([["Ey", "Hz"], ["Ez", "Hy"], ["Ey", "Ez", "Hy", "Hz"]])
    scene.light.append(Item("pulse", {name: f"{dice.between(0.4, 1)} * {bell}" for name in names}))
    return scene


# Formulas.


def squared_distance(point: dict[str, float]) -> str:
    return " + ".join(f"({axis} - {at})^2" for axis, at in point.items())


def spot(scene: Scene, dice: Dice) -> str:
    """A bell that has all but vanished at the walls."""
    return f"exp(-({squared_distance(dice.point(scene, 1.8))}) / {dice.between(0.25, 0.36)})"


def signal(dice: Dice) -> str:
    return f"exp(-((t - 1.3) / 0.45)^2) * sin({dice.between(1, 3)} * t)"


def slab(scene: Scene, dice: Dice, thickness: float) -> str:
    axis, low = dice.choice(scene.axes), dice.between(1.2, 2.8)
    high = round(low + thickness, 9)
    return scene.named(f"{axis} > {low} && {axis} < {high}", f"box(#{{ {axis}: [{low}, {high}] }})")


def ball(scene: Scene, dice: Dice, radius: float) -> str:
    center = dice.point(scene)
    kind = "circle" if len(center) == 2 else "sphere"
    call = f"{kind}(#{{ center: {list(center.values())}, radius: {radius} }})"
    return scene.named(f"{squared_distance(center)} < {radius}^2", call)


def inside(condition: str, value: object, outside: object = 1) -> str:
    return f"if {condition} {{ {value} }} else {{ {outside} }}"


def strength(scene: Scene, dice: Dice, low: float, high: float) -> str:
    """A value that holds everywhere, in a smooth spot, in a thick slab, or from the switch on."""
    value = dice.between(low, high)
    match dice.randrange(4):
        case 0:
            return str(value)
        case 1:
            return f"{value} * {spot(scene, dice)}"
        case 2:
            return inside(slab(scene, dice, dice.between(0.8, 1.1)), value, 0)
    return inside(switched(scene, dice), value, 0)


def switched(scene: Scene, dice: Dice) -> str:
    scene.switch = scene.switch or dice.moment(scene)
    return "switched"


def blink(scene: Scene, dice: Dice, width: float) -> str:
    return f"exp(-((t - {dice.moment(scene)}) / {width})^2)"


def transverse(scene: Scene, dice: Dice, kinds: str) -> str:
    return dice.choice(kinds) + dice.choice("yz" if scene.axes == "x" else "xyz")


# Media at rest.


@feature("sharp")
def surface(scene: Scene, dice: Dice) -> None:
    scene.electric.factors.append(inside(slab(scene, dice, dice.between(0.5, 1.1)), dice.between(2, 12)))


@feature("sharp", "magnetic")
def film(scene: Scene, dice: Dice) -> None:
    thickness = dice.between(0.05, 0.9) * scene.spacing
    dice.half(scene).factors.append(inside(slab(scene, dice, thickness), dice.between(2, 20)))


@feature("sharp", least_axes=2)
def curved(scene: Scene, dice: Dice) -> None:
    scene.electric.factors.append(inside(ball(scene, dice, dice.between(0.4, 1.1)), dice.between(2, 12)))


@feature("sharp", least_axes=2)
def slanted(scene: Scene, dice: Dice) -> None:
    point, normal = dice.point(scene), [dice.between(-1, 1) for _ in scene.axes]
    height = " + ".join(f"{part} * ({axis} - {point[axis]})" for axis, part in zip(point, normal, strict=True))
    shape = scene.named(f"{height} > 0", f"half_space(#{{ point: {list(point.values())}, normal: {normal} }})")
    scene.electric.factors.append(inside(shape, dice.between(2, 6)))


@feature("magnetic")
def gradient(scene: Scene, dice: Dice) -> None:
    dice.half(scene).factors.append(f"1 + {dice.between(0.5, 3)} * {spot(scene, dice)}")


@feature("sharp", "magnetic")
def opposed(scene: Scene, dice: Dice) -> None:
    """The impedance jumps, and the speed does not."""
    shape, contrast = slab(scene, dice, dice.between(0.5, 1.1)), dice.between(2, 10) ** dice.choice([1, -1])
    scene.electric.factors.append(inside(shape, contrast))
    scene.magnetic.factors.append(inside(shape, 1 / contrast))


@feature("tensor", "magnetic")
def birefringent(scene: Scene, dice: Dice) -> None:
    dice.half(scene).tensor = [[dice.between(1, 3) if i == j else 0 for j in range(3)] for i in range(3)]


@feature("tensor")
def tilted(scene: Scene, dice: Dice) -> None:
    xy, xz, yz = (dice.between(-0.45, 0.45) for _ in range(3))
    xx, yy, zz = (dice.between(1.5, 3) for _ in range(3))
    scene.electric.tensor = [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]


@feature("loss")
def sigma(scene: Scene, dice: Dice) -> None:
    scene.electric.sigma = strength(scene, dice, 0.2, 8)


@feature("loss")
def sigma_m(scene: Scene, dice: Dice) -> None:
    scene.magnetic.sigma = strength(scene, dice, 0.2, 8)


@feature("pole")
def drude(scene: Scene, dice: Dice) -> None:
    scene.poles.append(Item("drude", {"wp": strength(scene, dice, 1, 12), "gamma": dice.choice([0, 0.3])}))


@feature("pole")
def lorentz(scene: Scene, dice: Dice) -> None:
    options = {"w0": dice.between(2, 15), "gamma": dice.between(0, 1), "delta_eps": strength(scene, dice, 0.3, 2)}
    scene.poles.append(Item("lorentz", options))


@feature("pole")
def debye(scene: Scene, dice: Dice) -> None:
    scene.poles.append(Item("debye", {"tau": dice.between(0.05, 1), "delta_eps": strength(scene, dice, 0.5, 4)}))


@feature("nonlinear", "magnetic")
def kerr(scene: Scene, dice: Dice) -> None:
    dice.half(scene).chi3 = strength(scene, dice, 0.02, 0.1)


@feature("nonlinear", "magnetic")
def chi2(scene: Scene, dice: Dice) -> None:
    dice.half(scene).chi2 = strength(scene, dice, 0.005, 0.02)


@feature("nonlinear", "magnetic")
def free_law(scene: Scene, dice: Dice) -> None:
    dice.half(scene).law = f"u + {dice.between(0.03, 0.15)} * " + dice.choice(["u^3 / (1 + u^2)", "tanh(u)"])


@feature("cuts_light")
def conductor(scene: Scene, dice: Dice) -> None:
    size = dice.between(0.8, 1.1)
    scene.conductors.append(slab(scene, dice, size) if scene.axes == "x" else ball(scene, dice, size))


@feature("conductor")
def mirror(scene: Scene, dice: Dice) -> None:
    """A conductor that the light begins clear of."""
    scene.conductors.append(f"{squared_distance(dict.fromkeys(scene.axes, 0.45))} < {dice.between(0.2, 0.4)}^2")


@feature("conductor", "cuts_light")
def foil(scene: Scene, dice: Dice) -> None:
    scene.conductors.append(slab(scene, dice, dice.between(0.01, 0.4) * scene.spacing))


@feature("magnetic", "cuts_light")
def sheet(scene: Scene, dice: Dice) -> None:
    values: dict = {"sigma": f"{dice.between(0.2, 3)} * (1 + 0.5 * sin({dice.between(1, 4)} * t))"}
    values |= dice.choice([{}, {"chi": dice.between(0.05, 0.4)}])
    dice.half(scene).sheets.append({"at": {dice.choice(scene.axes): dice.between(0.6, 3.4)}} | values)


# Media that change.


@feature("magnetic")
def jump(scene: Scene, dice: Dice) -> None:
    dice.half(scene).factors.append(inside(switched(scene, dice), dice.between(0.5, 4)))


@feature("sharp")
def switched_film(scene: Scene, dice: Dice) -> None:
    shape = slab(scene, dice, dice.between(0.1, 3) * scene.spacing)
    rise = f"3 + 2 * tanh((t - {dice.moment(scene)}) / {dice.between(0.003, 0.05)})"
    scene.electric.factors.append(inside(shape, rise))


@feature("magnetic")
def flash(scene: Scene, dice: Dice) -> None:
    dice.half(scene).factors.append(f"1 + {dice.between(1, 4)} * {blink(scene, dice, dice.between(0.004, 0.03))}")


@feature("loss")
def flash_of_loss(scene: Scene, dice: Dice) -> None:
    dice.half(scene).sigma = f"{dice.between(10, 40)} * {blink(scene, dice, dice.between(0.004, 0.03))}"


@feature("magnetic")
def fast_modulation(scene: Scene, dice: Dice) -> None:
    dice.half(scene).factors.append(f"1.4 + {dice.between(0.1, 0.4)} * sin({dice.between(5, 50)} * t)")


@feature()
def square_wave(scene: Scene, dice: Dice) -> None:
    scene.electric.factors.append(inside(f"sin({dice.between(4, 20)} * t + 1) > 0", dice.between(1.2, 2)))


@feature("sharp")
def sharp_front(scene: Scene, dice: Dice) -> None:
    start, speed = dice.between(1.5, 2.5), dice.between(0.1, 0.25) * dice.choice([1, -1])
    shape = scene.named(f"x > {start} + {speed} * t", f"moving(half_space(#{{ point: [{start}] }}), {speed})")
    scene.electric.factors.append(inside(shape, dice.between(1.3, 2.5)))


@feature("magnetic")
def smooth_front(scene: Scene, dice: Dice) -> None:
    ahead = f"{dice.choice(scene.axes)} - {dice.between(1.5, 2.5)} - {dice.between(-2, 2)} * t"
    dice.half(scene).factors.append(f"1.5 + 0.5 * tanh(({ahead}) / {dice.between(0.3, 0.6)})")


@feature("magnetic")
def grating(scene: Scene, dice: Dice) -> None:
    phase = f"pi * ({dice.choice(scene.axes)} - {dice.between(-2, 2)} * t)"
    dice.half(scene).factors.append(f"1.3 + {dice.between(0.05, 0.3)} * cos({phase})")


# Walls; "pec" is where no other is.


def wall(kind: str) -> Callable[[Scene, Dice], None]:
    def add(scene: Scene, dice: Dice) -> None:
        walls = dice.choice(scene.walls)
        both = "periodic" in (kind, *walls)
        for side in [0, 1] if both else dice.choice([[0], [1], [0, 1]]):
            walls[side] = kind

    return add


for kind in ("pmc", "periodic", "open", "pml"):
    feature(name=kind)(wall(kind))


@feature("k")
def oblique(scene: Scene, dice: Dice) -> None:
    """In 3D no axis is missing, so it has a part only if z is periodic."""
    scene.k |= {axis: dice.between(-2.5, 2.5) for axis in "yz" if axis == "z" or axis not in scene.axes}


@feature("k", "periodic")
def bloch(scene: Scene, dice: Dice) -> None:
    axis = dice.randrange(len(scene.axes))
    scene.walls[axis] = ["periodic", "periodic"]
    scene.k[scene.axes[axis]] = dice.between(-2, 2)


# Light.


@feature("source")
def point_source(scene: Scene, dice: Dice) -> None:
    scene.light.append(Item("source", {"at": dice.point(scene, 0.1), transverse(scene, dice, "JM"): signal(dice)}))


@feature("source")
def sheet_source(scene: Scene, dice: Dice) -> None:
    at = {"x": dice.between(0.1, SIZE - 0.1)}
    scene.light.append(Item("source", {"at": at, dice.choice(["Jy", "Jz", "My", "Mz"]): signal(dice)}))


@feature("source")
def volume_source(scene: Scene, dice: Dice) -> None:
    current = {transverse(scene, dice, "JM"): f"3 * {spot(scene, dice)} * {signal(dice)}"}
    scene.light.append(Item("source", current, dice.choice([0, dice.moment(scene)])))


@feature("source")
def source_flash(scene: Scene, dice: Dice) -> None:
    current = f"20 * {spot(scene, dice)} * {blink(scene, dice, dice.between(0.004, 0.03))}"
    scene.light.append(Item("source", {transverse(scene, dice, "JM"): current}))


def heading(dice: Dice) -> dict[str, list[float]]:
    return {"direction": [dice.choice([1, -1]), 0, 0], "polarization": dice.choice([[0, 1, 0], [0, 0, 1], [0, 3, 4]])}


@feature("source", "one_way")
def wave_source(scene: Scene, dice: Dice) -> None:
    scene.light.append(Item("wave_source", {"at": {"x": dice.between(1, 3)}, "signal": signal(dice)} | heading(dice)))


@feature("source", "one_way", least_axes=2, most_axes=2)
def beam_source(scene: Scene, dice: Dice) -> None:
    carrier = f"exp(-((t - 0.9) / 0.3)^2) * sin({dice.between(5, 6)} * (t - 0.9))"
    options = {"at": {"x": dice.between(1.5, 2.5)}, "focus": dice.point(scene, 1.8), "waist": dice.between(0.7, 0.8)}
    scene.light.append(Item("beam_source", options | {"signal": carrier} | heading(dice)))


def guided(scene: Scene, dice: Dice) -> dict:
    """Lays a core along x, and gives a plane across it with a frequency that it guides."""
    if centre := {axis: at for axis, at in dice.point(scene, 1.8).items() if axis != "x"}:
        scene.electric.factors.append(inside(f"{squared_distance(centre)} < 0.8", dice.between(2.5, 3.5)))
    polarization = dice.choice([[0, 1, 0], [0, 0, 1]])
    return {"at": {"x": dice.between(1, 3)}, "omega": dice.between(1.5, 2), "polarization": polarization}


@feature("source", "one_way", "sharp")
def mode_source(scene: Scene, dice: Dice) -> None:
    options = guided(scene, dice) | {"signal": signal(dice), "direction": [dice.choice([1, -1]), 0, 0]}
    scene.light.append(Item("mode_source", options))


@feature("one_way")
def one_way_pulse(scene: Scene, dice: Dice) -> None:
    shape = {"center": dice.point(scene, 1.8), "width": dice.between(0.5, 0.6), "amplitude": dice.between(0.3, 1)}
    # On one axis a centre is measured along the direction of travel.
    if scene.axes == "x":
        shape = {"profile": spot(scene, dice), "amplitude": shape["amplitude"]}
    scene.light.append(Item("pulse", shape | heading(dice), dice.choice([0, dice.moment(scene)])))


@feature()
def later_pulse(scene: Scene, dice: Dice) -> None:
    scene.light.append(Item("pulse", {transverse(scene, dice, "EH"): spot(scene, dice)}, dice.moment(scene)))


@feature("source", "one_way", "monitor", "sharp", most_axes=1)
def scattering(scene: Scene, dice: Dice) -> None:
    """It has runs of its own, through a modulated slab."""
    period, planes = dice.between(6, 8), [{"x": dice.between(0.2, 0.4)}, {"x": dice.between(0.5, 1)}]
    wave = f"1.5 + 0.1 * cos(2 * pi * t / {period} - x)"
    scene.electric.factors.append(inside(slab(scene, dice, dice.between(0.4, 1)), wave))
    options = {
        "omega": dice.between(4.6, 5),
        "period": period,
        "harmonics": 1,
        "polarization": heading(dice)["polarization"],
    }
    scene.experiments.append(Item("scattering", dict(zip(["from", "to"], planes, strict=True)) | options))


# The scheme.


def option(key: str, value: str | int) -> Callable[[Scene, Dice], None]:
    return lambda scene, _: scene.scheme.update({key: value})


for value in ("weno5", "weno7z", "weno9z", "upwind5", "upwind7", "upwind9"):
    feature("wave_option", name=value)(option("reconstruction", value))
for key, value in {"stepper": "rk5", "form": "nonconservative", "unknowns": "averages"}.items():
    feature("wave_option", name=value)(option(key, value))
for value in ("fdtd", "wave", "staggered"):
    feature("method", name=value)(option("method", value))
for order in (4, 6):
    feature("staggered", "method", name=f"order{order}")(option("order", order))


# Monitors.


@feature("monitor")
def probe(scene: Scene, dice: Dice) -> None:
    scene.monitors.append(Item("probe", {"at": dice.point(scene, 0.05), "fields": COMPONENTS}))


@feature("monitor")
def fourier(scene: Scene, dice: Dice) -> None:
    options = {"at": dice.point(scene, 0.05), "fields": COMPONENTS, "omega": dice.between(0.5, 4)}
    scene.monitors.append(Item("fourier", options))


@feature("monitor")
def flux(scene: Scene, dice: Dice) -> None:
    box = {axis: (dice.between(0.5, 1.8), dice.between(2.2, 3.5)) for axis in scene.axes}
    at = dice.choice([box, {"x": dice.between(0.5, 3.5)}])
    scene.monitors.append(Item("flux", {"at": at, "omega": dice.between(0.5, 4)}))


@feature("monitor", "one_way", "sharp")
def port(scene: Scene, dice: Dice) -> None:
    scene.monitors.append(Item("port", guided(scene, dice)))


@feature("monitor", least_axes=2)
def far_field(scene: Scene, dice: Dice) -> None:
    """It brings the open space and the scatterer that it needs."""
    scene.walls = [[kind if kind == "open" else "pml" for kind in walls] for walls in scene.walls]
    scene.electric.factors.append(inside(f"{squared_distance(dice.point(scene, 1.9))} < 0.36", dice.between(1.5, 3)))
    box = {axis: (dice.between(0.4, 0.8), dice.between(3.2, 3.6)) for axis in scene.axes}
    scene.monitors.append(Item("far_field", {"at": box, "omega": dice.between(0.5, 4)}))


@feature("monitor")
def budget(scene: Scene, dice: Dice) -> None:
    scene.monitors.append(Item("budget", {}))
