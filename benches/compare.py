"""Runs Fizeau and its peers in turn, and prints ratios. Usage: compare.py BINARY [PART ...]."""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import lens
import numpy as np

HERE = Path(__file__).resolve().parent
Figures = dict[str, float]
# A 2D cell and stage of WENO5: four reconstructions, two Riemann problems, the update, and E and H from D and B.
OPERATIONS = 4 * 67 + 2 * 14 + 12 + 3


def execute(*command: object) -> Figures:
    """The JSON that a program prints, with its peak memory and its whole run time."""
    start = time.perf_counter()
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    # A child of this process would inherit its peak memory; one of GNU time's does not.
    words = ["/usr/bin/time", "--format=%M", "--output=peak.txt", *map(str, command)]
    child = subprocess.run(words, capture_output=True, text=True, env=environment, check=False)
    whole = time.perf_counter() - start
    if child.returncode != 0:
        sys.exit(f"{command} failed:\n{child.stdout}{child.stderr}")
    figures: Figures = json.loads(next(line for line in child.stdout.splitlines() if line.startswith("{")))
    return figures | {"bytes": 1024.0 * int(Path("peak.txt").read_text()), "whole": whole}


def fizeau(script: str = "bump", threads: int = 1, repeats: int = 3, **settings: object) -> Figures:
    flags = [f"--set={name}={value}" for name, value in settings.items()]
    runs = [execute(BINARY, HERE / f"{script}.rhai", "--threads", threads, *flags) for _ in range(repeats)]
    return min(runs, key=lambda run: run["seconds"])


def in_turn(*variants: dict[str, Any], rounds: int = 5) -> list[Figures]:
    """The best run of each variant of bump.rhai. They take turns, so that a busy moment slows all alike."""
    runs = [[fizeau("bump", repeats=1, **variant) for variant in variants] for _ in range(rounds)]
    return [min(own, key=lambda run: run["seconds"]) for own in zip(*runs, strict=True)]


def nanoseconds(run: Figures, cells: int, stages: int = 10) -> float:
    return 1e9 * run["seconds"] / (run["steps"] * stages * cells)


def saved_values() -> lens.Array:
    return np.loadtxt("field.csv", delimiter=",", skiprows=1)[:, -1]


def report(name: str, ratio: float, detail: str = "") -> None:
    print(f"{name:<58}{ratio:8.2f}   {detail}", flush=True)


def beside_sharpclaw() -> None:
    for axes, cells, end in [(1, 8192, 274.5), (2, 512, 100)]:
        ours = fizeau(axes=axes, cells=cells, end=end, output="field.csv")
        theirs = execute(sys.executable, HERE / "peer_sharpclaw.py", axes, cells, end, int(ours["steps"]), "field.npy")
        reference = np.load("field.npy").ravel()
        gap = np.abs(saved_values() - reference).sum() / np.abs(reference).sum()
        if gap > 0.02:
            sys.exit(f"the two solutions differ by {gap:.1e}")
        costs = f"{nanoseconds(theirs, cells**axes):.0f} and {nanoseconds(ours, cells**axes):.1f} ns a cell and stage"
        name = f"SharpClaw over Fizeau, {axes}D, WENO5"
        report(name, theirs["seconds"] / ours["seconds"], f"{costs}; the fields differ by {gap:.0e}")
        filled = fizeau(axes=axes, cells=cells, end=end, filled="true")
        report("    with fields in every cell", theirs["seconds"] / filled["seconds"])


def smallest_within_one_percent(case: str) -> tuple[int, Figures]:
    for cells in range(12, 64) if case == "cavity" else range(210, 1000, 2 if case == "smooth" else 20):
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
            yee = fizeau("lens", 1, 1, cells=size, fdtd="true", output="field.csv")
            error = lens.error(saved_values().reshape(79, 79), lens.END, False)
            costs = [nanoseconds(run, size**2, 1) for run in (theirs, yee)]
            detail = f"{costs[0]:.1f} and {costs[1]:.1f} ns; our error is {error:.2%}"
            report("Meep over our FDTD, a cell and step", costs[0] / costs[1], detail)


def seconds_to_a_thousandth(axes: int, scheme: str, sizes: tuple[int, int]) -> float:
    """Interpolates, as a power law, between two grids whose errors lie on either side."""
    coarse, fine = (fizeau("paper", axes=axes, scheme=scheme, cells=cells) for cells in sizes)
    if not coarse["error"] >= 1e-3 >= fine["error"]:
        sys.exit(f"the errors of {scheme} in {axes}D do not enclose 0.1%: {coarse}, {fine}")
    share = math.log(coarse["error"] / 1e-3) / math.log(coarse["error"] / fine["error"])
    return coarse["seconds"] * math.pow(fine["seconds"] / coarse["seconds"], share)


def beside_fdtd() -> None:
    fizeau("paper", 2, 1, axes=2, cells=1536, reference="true")
    for axes, theirs, ours in [(1, (32768, 40960), (3072, 3584)), (2, (1792, 2048), (320, 384))]:
        slow, fast = seconds_to_a_thousandth(axes, "fdtd", theirs), seconds_to_a_thousandth(axes, "upwind9", ours)
        report(f"Our FDTD over upwind9, time to 0.1%, {axes}D", slow / fast, f"{slow:.2g} and {fast:.2g} s")


def across_ranks() -> None:
    mpirun = ["mpirun", "--mca", "btl", "self,vader", *(["--allow-run-as-root"] if os.geteuid() == 0 else []), "-n"]

    def run(ranks: int, cells: int, end: float) -> Figures:
        flags = ["--set=axes=3", "--set=filled=true", f"--set=cells={cells}", f"--set=end={end}", "--threads=1"]
        return execute(*mpirun, ranks, f"{BINARY}-mpi", HERE / "bump.rhai", *flags)

    pairs = [[run(ranks, 128, 20) for ranks in (1, 2)] for _ in range(3)]
    one, two = (min(nanoseconds(pair[index], 128**3) for pair in pairs) for index in (0, 1))
    report("One rank over two, 128 cells a side", one / two, f"{one:.1f} and {two:.1f} ns a cell and stage")
    # On a small grid the halo's cost stands out: two ranks do half the work each, and one face more.
    pairs = [[run(ranks, 24, 1500) for ranks in (1, 2)] for _ in range(5)]
    one, two = (min(nanoseconds(pair[index], 1) for pair in pairs) for index in (0, 1))
    report("Nanoseconds a cell of a shared face and stage", (two - one / 2) / 24**2)


def growth() -> None:
    """Inputs of a usual size and of ten times that, each less the cost of an empty script."""
    run_in = "solver(grid(#{ x: [0, 1], cells: 2000 }), medium(#{ eps: eps })).run_until(0.002);"

    def looped(statement: str) -> Callable[[int], str]:
        loop = "let eps = |x, t| { let s = 2; for k in 1..N { " + statement + " } s };"
        return lambda size: loop.replace("N", str(size)) + run_in

    scripts: dict[str, tuple[int, Callable[[int], str]]] = {
        "lines of a script": (10_000, lambda size: "let a = 0;" + "a += sin(a) / 2;\n" * size),
        "terms of a formula": (500, looped("s += sin(k * x - t) / k^2;")),
        "layers of a stack": (1000, looped("if x > k / N { s = 2 + k % 2; }")),
        "table rows": (100_000, lambda size: f'let n = table("{size}.csv"); let eps = |x, t| n.at(x - t); {run_in}'),
    }

    def cost(script: str) -> np.typing.NDArray[np.float64]:
        Path("a.rhai").write_text(script + 'print("{}");')
        runs = [execute(BINARY, "a.rhai", "--threads=1") for _ in range(3)]
        return np.array([min(run[figure] for run in runs) for figure in ("whole", "bytes")])

    for rows in (100_000, 1_000_000):
        with open(f"{rows}.csv", "w") as table:
            table.writelines(f"{row / rows},{2 + math.sin(row / rows)}\n" for row in range(rows))
    empty = cost("")
    for name, (size, script) in scripts.items():
        usual, large = cost(script(size)) - empty, cost(script(10 * size)) - empty
        detail = f"{large[0]:.2g} s and {large[1] / 1e6:.0f} MB for {10 * size}; "
        detail += f"memory grows {large[1] / usual[1]:.1f} times"
        report(f"Time for ten times the {name}", large[0] / usual[0], detail)


def own_costs() -> None:
    media = ["moving", "frozen", "tanh", "kerr"]
    runs = in_turn(*({"medium": name} for name in media))
    cost = {name: nanoseconds(run, 512**2) for name, run in zip(media, runs, strict=True)}
    report("A moving bump over a frozen one", cost["moving"] / cost["frozen"])
    report("A tanh at each point over a frozen medium", cost["tanh"] / cost["frozen"])
    report("Kerr over linear", cost["kerr"] / cost["moving"])
    for axes, cells, end, larger in [(2, 512, 40, 1620), (3, 96, 25, 207)]:
        usual = {"axes": axes, "cells": cells, "end": end, "filled": "true"}
        one, two, large = in_turn(usual, usual | {"threads": 2}, usual | {"cells": larger, "end": end / 10}, rounds=4)
        report(f"One thread over two, {axes}D", one["seconds"] / two["seconds"])
        slowing = nanoseconds(large, larger**axes) / nanoseconds(one, cells**axes)
        report(f"Time a cell at ten times the cells, {axes}D", slowing)
        report(f"Peak bytes a cell, {axes}D", large["bytes"] / larger**axes)
    short, long = (fizeau(cells=1024, end=end, record_every=0.5, repeats=1)["bytes"] for end in (2, 20))
    report("Peak memory over ten times the frames", long / short, f"{long / 1024**2:.0f} bytes a cell")
    subprocess.run(["cc", "-O3", "-march=native", "-ffp-contract=fast", HERE / "peak.c", "-o", "peak"], check=True)
    peak = execute("./peak")["flops"] / 1e9
    rate = OPERATIONS / nanoseconds(fizeau(medium="frozen", filled="true", repeats=5), 512**2)
    report("Share of the peak arithmetic rate, 2D", rate / peak, f"{rate:.0f} of {peak:.0f} GFLOP/s")
    report("Milliseconds to a first result", 1e3 * fizeau(axes=1, cells=256, end=1)["whole"])


if __name__ == "__main__":
    BINARY = Path(sys.argv[1]).resolve()
    parts = {
        "sharpclaw": beside_sharpclaw,
        "meep": beside_meep,
        "fdtd": beside_fdtd,
        "ranks": across_ranks,
        "own": own_costs,
        "growth": growth,
    }
    if not set(sys.argv[2:]) <= set(parts):
        sys.exit(f"the parts are: {', '.join(parts)}")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for part in sys.argv[2:] or parts:
            parts[part]()
