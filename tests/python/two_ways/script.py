"""A scene as a Rhai script. Each line that it prints is a name and numbers, in the scene's own components and units."""

import math
import re

from .scene import Item, Response, Scene

COMPONENTS = ["Ex", "Ey", "Ez", "Hx", "Hy", "Hz"]
BUDGET = ["sources", "modulation", "loss", "poles", "outflow", "residual"]


def rhai(value: object) -> str:
    """A text stands for itself, so that it can be a closure."""
    if isinstance(value, dict):
        return "#{ " + ", ".join(f"{key}: {rhai(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(rhai, value)) + "]"
    return str(value)


def quoted(value: object) -> object:
    return f'"{value}"' if isinstance(value, str) else value


def closure(scene: Scene, formula: object, unit: float = 1, now: float = 0) -> str:
    """A closure of the coordinates that the formula names, or else a number."""
    switched = str(now >= (scene.switch or 0)).lower() if scene.set_medium else f"t > {scene.switch}"
    text = str(formula).replace("switched", switched)
    if scene.library_shapes:
        text = re.sub(r"shape\d+", rf"value_at(\g<0>, {', '.join([*scene.axes, '0', '0'][:3])}, t)", text)
    else:
        text = re.sub(r"shape(\d+)", lambda name: f"({scene.shapes[int(name[1])].inequality})", text)
    text = scene.view.formula(text if unit == 1 else f"{unit} * ({text})")
    names = [name for name in "EHxyzt" if re.search(rf"\b{name}\b", text)]
    return f"|{', '.join(names)}| {text}" if names else text


def response(scene: Scene, half: Response, electric: bool, now: float) -> dict:
    view = scene.view
    linear, flux, field, suffix = ("eps", "D", "E", "") if electric else ("mu", "B", "H", "_m")
    size = view.field if electric else view.field / view.impedance
    conductivity = (1 / view.impedance if electric else view.impedance) / view.length
    product = " * ".join(f"({factor})" for factor in half.factors) or "1"
    options: dict = {}
    if half.law:
        law = re.sub(r"\bu\b", field if size == 1 else f"({field} / {size})", half.law)
        options[flux] = closure(scene, f"{product} * ({law})", size * conductivity * view.time, now)
    elif half.tensor:
        rows = [[entry and closure(scene, product, entry, now) for entry in row] for row in view.tensor(half.tensor)]
        diagonal = not (rows[0][1] or rows[0][2] or rows[1][2])
        options[linear] = [rows[i][i] for i in range(3)] if diagonal else rows
    elif half.factors:
        options[linear] = closure(scene, product, 1, now)
    # Where the view turns the sign of the field, it turns that of the even term.
    _, signed_size = view.component("Ey" if half is scene.electric else "Hy")
    for name, unit in {"sigma": conductivity, "chi2": 1 / signed_size, "chi3": size**-2}.items():
        if formula := getattr(half, name):
            options[name + suffix] = closure(scene, formula, unit, now)
    return options


def sheets(scene: Scene, half: Response, electric: bool, now: float) -> list[str]:
    view, suffix = scene.view, "" if electric else "_m"
    units = {"sigma": 1 / view.impedance if electric else view.impedance, "chi": view.length}
    calls = []
    for sheet in half.sheets:
        options: dict = {"at": {view.axis(axis): view.place(axis, where) for axis, where in sheet["at"].items()}}
        options |= {key + suffix: closure(scene, sheet[key], unit, now) for key, unit in units.items() if key in sheet}
        calls.append(f"sheet({rhai(options)})")
    return calls


def medium(scene: Scene, now: float) -> str:
    electric, magnetic = (scene.magnetic, scene.electric) if scene.view.dual else (scene.electric, scene.magnetic)
    options = response(scene, electric, True, now) | response(scene, magnetic, False, now)
    if calls := sheets(scene, electric, True, now) + sheets(scene, magnetic, False, now):
        options["sheets"] = calls
    if scene.poles:
        options["poles"] = [call(scene, pole, now) for pole in scene.poles]
    if scene.conductors:
        options["pec"] = closure(scene, " || ".join(scene.conductors))
    return f"medium({rhai(options)})"


def call(scene: Scene, item: Item, now: float = 0) -> str:
    view = scene.view
    units = dict.fromkeys(["wp", "w0", "gamma", "omega"], 1 / view.time)
    units |= {
        "tau": view.time,
        "period": view.time,
        "width": view.length,
        "waist": view.length,
        "wavelength": view.length,
    }
    units |= {"signal": view.field, "amplitude": view.field}
    if item.call == "mode_source":
        # A mode carries a power of 1, and its E points along the script's own axis.
        power = view.energy(len(scene.axes)) / view.time
        units["signal"] = sum(view.vector(item.options["polarization"])) * power**0.5
    options: dict = {}
    for key, value in item.options.items():
        if re.fullmatch("[EHJM][xyz]", key):
            name, unit = view.component(key)
            options[name] = closure(scene, value, unit * view.length ** len(item.options.get("at", "")))
        elif key in ("at", "from", "to", "center", "focus"):
            places = {view.axis(axis): view.place(axis, where) for axis, where in value.items()}
            options[key] = places if key not in ("center", "focus") else [places[axis] for axis in sorted(places)]
        elif key in ("direction", "polarization"):
            options[key] = view.vector(value)
        elif key == "fields":
            options[key] = [quoted(view.component(name)[0]) for name in value]
        else:
            options[key] = closure(scene, value, units.get(key, 1), now)
    return f"{item.call}({rhai(options) if options else ''})"


def grid(scene: Scene, refinement: int) -> str:
    view = scene.view
    options: dict = {}
    cells, walls = {}, {}
    for axis, count, span, kinds in zip(scene.axes, scene.cells, scene.ranges, scene.walls, strict=True):
        name = view.axis(axis)
        options[name], cells[name] = view.place(axis, span), count * refinement
        walls[name] = [quoted(view.wall(kind)) for kind in kinds[:: view.sign(axis)]]
    options |= {"cells": [cells[axis] for axis in scene.axes], "boundary": walls}
    if scene.pml and any("pml" in kinds for kinds in scene.walls):
        options["pml"] = scene.pml * view.length
    if k := scene.wave_vector:
        options["k"] = {view.axis(axis): view.sign(axis) * part / view.length for axis, part in k.items()}
    if view.si:
        options["units"] = quoted("si")
    return f"grid({rhai(options)})"


def setup(scene: Scene, now: float) -> list[str]:
    """A new solver, with the sources and monitors that there are by now."""
    scheme = {key: value * scene.view.time if key == "max_dt" else quoted(value) for key, value in scene.scheme.items()}
    light = [item for item in scene.light if item.time <= now and (now == 0 or item.call != "pulse")]
    return [
        f"let sim = solver({grid(scene, scene.refinement)}, {medium(scene, now)}, {rhai(scheme)});",
        *(f"sim.add({call(scene, item)});" for item in light),
        *(f"let monitor{i} = sim.add({call(scene, item)});" for i, item in enumerate(scene.monitors)),
    ]


def timeline(scene: Scene) -> list[str]:
    lines = []
    switches = [scene.switch] if scene.set_medium else []
    for now in sorted({scene.end, *scene.pauses, *switches, *(item.time for item in scene.light)} - {0}):
        lines.append(f"sim.run_until({now * scene.view.time});")
        lines += [f"sim.add({call(scene, item)});" for item in scene.light if item.time == now]
        if now in switches:
            lines.append(f"sim.set_medium({medium(scene, now)});")
        if now == scene.restart:
            lines += ['sim.checkpoint("half.ckpt");', *setup(scene, now), 'sim.restore("half.ckpt");']
    return lines


def readings(scene: Scene, monitor: str, item: Item) -> list[str]:
    """Expressions for the numbers that a monitor has measured."""
    view, energy = scene.view, scene.view.energy(len(scene.axes))
    fields = [view.component(name) for name in item.options.get("fields", [])]
    if item.call == "probe":
        parts = {"[-1]": 1, ".integral()": view.time}
        return [f'{monitor}.field("{n}"){part} / {unit * time}' for n, unit in fields for part, time in parts.items()]
    if item.call == "fourier":
        return [f'{monitor}.{part}("{n}") / {unit * view.time}' for n, unit in fields for part in ("real", "imag")]
    if item.call == "port":
        ways = ["forward", "backward"][:: view.sign("x")]
        return [f"abs({monitor}.{way}(0)) / {(energy * view.time) ** 0.5}" for way in ways]
    if item.call == "flux":
        plane = [axis for axis, where in item.options["at"].items() if not isinstance(where, tuple)]
        energy *= view.sign(plane[0]) if plane else 1
        return [f'{monitor}.field("energy")[-1] / {energy}', f'{monitor}.field("spectrum") / {energy * view.time}']
    if item.call == "far_field":
        x, y, z = view.vector([math.sqrt(0.75), 0.5, 0])
        angles = ", ".join(map(str, [math.acos(z), math.atan2(y, x)][3 - len(scene.axes) :]))
        parts = ['field("total")', f'field("intensity").at({angles})']
        return [f"{monitor}.{part} / {energy * view.time}" for part in parts]
    return [f'{monitor}.field("{name}")[-1] / {energy}' for name in BUDGET]


def results(scene: Scene) -> list[str]:
    coarse = f".resample(sample(|x| 0, {grid(scene, 1)}))" if scene.refinement > 1 else ""
    read, parts = ("complex", [".re", ".im"]) if scene.wave_vector else ("field", [""])
    fields = [
        f'(sim.{read}("{name}"){coarse} / {unit}){part}.values'
        for part in parts
        for name, unit in map(scene.view.component, COMPONENTS)
    ]
    printed = {"fields": fields, "energy": [f"sim.energy() / {scene.view.energy(len(scene.axes))}"]}
    printed |= {f"{item.call}{i}": readings(scene, f"monitor{i}", item) for i, item in enumerate(scene.monitors)}
    shares = ("R", "T", "r.re", "r.im", "t.re", "t.im")
    printed |= {f"shares{i}": [f"found{i}.{name}.values" for name in shares] for i in range(len(scene.experiments))}
    lines = [f"let found{i} = sim.{call(scene, item)};" for i, item in enumerate(scene.experiments)]
    lines += [f'print("{name} " + {rhai(values)}.to_string());' for name, values in printed.items()]
    return [*lines, 'print("method " + sim.method);']


def script(scene: Scene) -> str:
    shapes = [f"let shape{i} = {shape.call};" for i, shape in enumerate(scene.shapes) if scene.library_shapes]
    return "\n".join([*shapes, *setup(scene, 0), *timeline(scene), *results(scene)]) + "\n"
