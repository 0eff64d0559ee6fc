"""Runs Fizeau and its peers in turn, and prints ratios. Usage: compare.py BINARY [sharpclaw] [meep] [own]."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import lens
import numpy as np

HERE = Path(__file__).resolve().parent
Figures = dict[str, float]


def execute(*command: object) -> Figures:
    """The JSON that a program prints, with its peak memory and its whole run time."""
    start = time.perf_counter()
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with open("output", "w+") as output:
        child = subprocess.Popen([str(word) for word in command], stdout=output, stderr=output, env=environment)
        _, status, usage = os.wait4(child.pid, 0)
        output.seek(0)
        text = output.read()
    if status != 0:
        sys.exit(f"{command} failed:\n{text}")
    figures: Figures = json.loads(next(line for line in text.splitlines() if line.startswith("{")))
    return figures | {"bytes": 1024.0 * usage.ru_maxrss, "whole": time.perf_counter() - start}


def fizeau(script: str = "bump", threads: int = 1, repeats: int = 3, **settings: object) -> Figures:
    flags = [f"--set={name}={value}" for name, value in settings.items()]
    runs = [execute(BINARY, HERE / f"{script}.rhai", "--threads", threads, *flags) for _ in range(repeats)]
    return min(runs, key=lambda run: run["seconds"])


def nanoseconds(run: Figures, cells: int, stages: int = 10) -> float:
    return 1e9 * run["seconds"] / (run["steps"] * stages * cells)


def saved_values() -> lens.Array:
    return np.loadtxt("field.csv", delimiter=",", skiprows=1)[:, -1]


def report(name: str, ratio: float, detail: str = "") -> None:
    print(f"{name:<58}{ratio:8.2f}   {detail}", flush=True)


def beside_sharpclaw() -> None:
    for axes, cells, end in [(1, 8192, 30), (2, 512, 12)]:
        ours = fizeau(axes=axes, cells=cells, end=end, output="field.csv")
        theirs = execute(sys.executable, HERE / "peer_sharpclaw.py", axes, cells, end, int(ours["steps"]), "field.npy")
        reference = np.load("field.npy").ravel()
        gap = np.abs(saved_values() - reference).sum() / np.abs(reference).sum()
        if gap > 0.02:
            sys.exit(f"the two solutions differ by {gap:.1e}")
        costs = f"{nanoseconds(theirs, cells**axes):.0f} and {nanoseconds(ours, cells**axes):.1f} ns a cell and stage"
        name = f"SharpClaw over Fizeau, {axes}D, WENO5"
        report(name, theirs["seconds"] / ours["seconds"], f"{costs}; the fields differ by {gap:.0e}")


def smallest_within_one_percent(case: str) -> tuple[int, Figures]:
    for cells in range(12, 64) if case == "cavity" else range(250, 1000, 5 if case == "smooth" else 25):
        settings: dict[str, object] = {} if case == "cavity" else {"lens": case, "output": "field.csv"}
        run = fizeau("cavity" if case == "cavity" else "lens", 1, 1, cells=cells, **settings)
        if case != "cavity":
            run["error"] = lens.error(saved_values().reshape(79, 79), lens.END, case == "sharp")
        if run["error"] <= 0.01:
            return cells, run | fizeau("cavity" if case == "cavity" else "lens", 1, 3, cells=cells, **settings)
    sys.exit(f"Fizeau does not reach 1% on the case {case}")


def beside_meep() -> None:
    for case, axes, size in [("smooth", 2, 2080), ("sharp", 2, 2080), ("cavity", 3, 130)]:
        cells, ours = smallest_within_one_percent(case)
        theirs = execute("/usr/bin/python3", HERE / "peer_meep.py", case, size)
        # Meep has second order, and its work grows as the cells times the steps.
        needed = theirs["seconds"] * (theirs["error"] / 0.01) ** ((axes + 1) / 2)
        detail = f"{theirs['error']:.2%} at {size} cells a side in {theirs['seconds']:.3g} s; "
        detail += f"{ours['error']:.2%} at {cells} in {ours['seconds']:.3g} s"
        report(f"Meep over Fizeau, time to 1%, {case}", needed / ours["seconds"], detail)
        if case == "smooth":
            yee = nanoseconds(fizeau(scheme="fdtd", medium="frozen", cells=size, end=20, repeats=1), size**2, 1)
            report("Meep over our FDTD, a cell and step", nanoseconds(theirs, size**2, 1) / yee)


def own_costs() -> None:
    cost = {name: nanoseconds(fizeau(medium=name), 512**2) for name in ["moving", "frozen", "tanh", "kerr"]}
    report("A moving bump over a frozen one", cost["moving"] / cost["frozen"])
    report("A tanh at each point over a frozen medium", cost["tanh"] / cost["frozen"])
    report("Kerr over linear", cost["kerr"] / cost["moving"])
    for axes, cells, end, larger in [(2, 512, 20, 1620), (3, 96, 10, 207)]:
        one, two = (fizeau(threads=threads, axes=axes, cells=cells, end=end) for threads in (1, 2))
        large = fizeau(axes=axes, cells=larger, end=end / 12, repeats=2)
        report(f"One thread over two, {axes}D", one["seconds"] / two["seconds"])
        slowing = nanoseconds(large, larger**axes) / nanoseconds(one, cells**axes)
        report(f"Time a cell at ten times the cells, {axes}D", slowing)
        report(f"Peak bytes a cell, {axes}D", large["bytes"] / larger**axes)
    report("Milliseconds to a first result", 1e3 * fizeau(axes=1, cells=256, end=1)["whole"])


if __name__ == "__main__":
    BINARY = Path(sys.argv[1]).resolve()
    parts = {"sharpclaw": beside_sharpclaw, "meep": beside_meep, "own": own_costs}
    if not set(sys.argv[2:]) <= set(parts):
        sys.exit(f"the parts are: {', '.join(parts)}")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for part in sys.argv[2:] or parts:
            parts[part]()
