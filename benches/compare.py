"""Runs Fizeau and its peers in turn, and prints ratios. Usage: compare.py BINARY [PART ...]."""

import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import lens
import numpy as np
from runs import HERE, Figures, execute, in_turn, nanoseconds, over, report, typical

# A 2D cell and stage of WENO5: four reconstructions, two Riemann problems, the update, and E and H from D and B.
OPERATIONS = 4 * 62 + 2 * 4 + 12 + 3


def fizeau(script: str = "bump", threads: int = 1, repeats: int = 1, **settings: object) -> Figures:
    flags = [f"--set={name}={value}" for name, value in settings.items()]
    return typical([execute(BINARY, HERE / f"{script}.rhai", "--threads", threads, *flags) for _ in range(repeats)])


def around(ours: Callable[[], Figures], theirs: Callable[[], Figures]) -> tuple[Figures, Figures]:
    """A peer's one long run, and the median of three of ours before it and three after."""
    before, peer = [ours() for _ in range(3)], theirs()
    return typical(before + [ours() for _ in range(3)]), peer


def saved_values() -> lens.Array:
    return np.loadtxt("field.csv", delimiter=",", skiprows=1)[:, -1]


def beside_sharpclaw() -> None:
    for axes, cells, end, target in [(1, 8192, 274.5, 15), (2, 512, 100, 20)]:
        bump = partial(fizeau, axes=axes, cells=cells, end=end)
        steps = int(bump(output="field.csv")["steps"])
        peer = partial(execute, sys.executable, HERE / "peer_sharpclaw.py", axes, cells, end, steps, "field.npy")
        ours, theirs = around(bump, peer)
        reference = np.load("field.npy").ravel()
        gap = np.abs(saved_values() - reference).sum() / np.abs(reference).sum()
        if not gap <= 1e-4:
            sys.exit(f"the two solutions differ by {gap:.1e}")
        costs = f"{nanoseconds(theirs, cells**axes):.0f} and {nanoseconds(ours, cells**axes):.1f} ns a cell and stage"
        name = f"SharpClaw over Fizeau, {axes}D, WENO5"
        report(name, theirs["seconds"] / ours["seconds"], f"{costs}; the fields differ by {gap:.0e}", least=target)
        report("    with fields in every cell", theirs["seconds"] / bump(filled="true", repeats=3)["seconds"])


def smallest_within_one_percent(case: str) -> tuple[int, float, Callable[[], Figures]]:
    """The cells a side, the error there, and the run."""
    for cells in range(12, 64) if case == "cavity" else range(200, 1000, 2 if case == "smooth" else 10):
        if case == "cavity":
            run = partial(fizeau, "cavity", cells=cells)
            error = run()["error"]
        else:
            run = partial(fizeau, "lens", cells=cells, lens=case, output="field.csv")
            run()
            error = lens.error(saved_values().reshape(79, 79), lens.END, case == "sharp")
        if error <= 0.01:
            return cells, error, run
    sys.exit(f"Fizeau does not reach 1% on the case {case}")


def beside_meep() -> None:
    for case, axes, size, target in [("smooth", 2, 2080, 50), ("sharp", 2, 2080, 0), ("cavity", 3, 130, 0)]:
        cells, error, run = smallest_within_one_percent(case)
        ours, theirs = around(run, partial(execute, "/usr/bin/python3", HERE / "peer_meep.py", case, size))
        # Meep has second order, and its work grows as the cells times the steps.
        needed = theirs["seconds"] * (theirs["error"] / 0.01) ** ((axes + 1) / 2)
        detail = f"{theirs['error']:.2%} at {size} cells a side in {theirs['seconds']:.3g} s; "
        detail += f"{error:.2%} at {cells} in {ours['seconds']:.3g} s"
        report(f"Meep over Fizeau, time to 1%, {case}", needed / ours["seconds"], detail, least=target)
        if case == "smooth":
            yee = fizeau("lens", cells=size, fdtd="true", output="field.csv")
            error = lens.error(saved_values().reshape(79, 79), lens.END, False)
            costs = [nanoseconds(run, size**2, 1) for run in (theirs, yee)]
            detail = f"{costs[0]:.1f} and {costs[1]:.1f} ns; our error is {error:.2%}"
            report("Meep over our FDTD, a cell and step", costs[0] / costs[1], detail, least=1)


def ring_beside_meep() -> None:
    """Whole runs. The resolutions are the coarsest that meet the tolerances of the frequency and of Q."""
    cases = [
        ("Ez", (0.2035091, 8111.8), (3e-4, 0.01), (7, 38), 30),
        ("Hz", (0.2331387, 7597.7), (1.2e-3, 0.03), (12, 34), 5),
    ]
    for field, exact, tolerances, (our_resolution, their_resolution), target in cases:
        runs = around(
            partial(fizeau, "ring", field=field, frequency=exact[0], resolution=our_resolution),
            partial(execute, "/usr/bin/python3", HERE / "peer_meep_ring.py", field, their_resolution, exact[0]),
        )
        ours, theirs = ([abs(run["frequency"] / exact[0] - 1), abs(run["Q"] / exact[1] - 1)] for run in runs)
        if any(error > most for error, most in zip(ours, tolerances, strict=True)):
            sys.exit(f"the ring's {field} mode is off by {ours}")
        detail = f"{theirs[0]:.1e} and {theirs[1]:.1%} at {their_resolution} in {runs[1]['seconds']:.3g} s; "
        detail += f"{ours[0]:.1e} and {ours[1]:.1%} at {our_resolution} in {runs[0]['whole']:.3g} s"
        report(f"Meep over Fizeau, ring, {field}", runs[1]["seconds"] / runs[0]["whole"], detail, least=target)


def seconds_to_a_thousandth(axes: int, scheme: str, sizes: tuple[int, int]) -> float:
    """Interpolates, as a power law, between two grids whose errors lie on either side."""
    coarse, fine = (fizeau("paper", repeats=3, axes=axes, scheme=scheme, cells=cells) for cells in sizes)
    if not coarse["error"] >= 1e-3 >= fine["error"]:
        sys.exit(f"the errors of {scheme} in {axes}D do not enclose 0.1%: {coarse}, {fine}")
    share = math.log(coarse["error"] / 1e-3) / math.log(coarse["error"] / fine["error"])
    return coarse["seconds"] * math.pow(fine["seconds"] / coarse["seconds"], share)


def beside_fdtd() -> None:
    fizeau("paper", threads=2, axes=2, cells=1536, reference="true")
    for axes, theirs, ours in [(1, (32768, 40960), (2816, 3328)), (2, (1792, 2048), (320, 384))]:
        slow, fast = seconds_to_a_thousandth(axes, "fdtd", theirs), seconds_to_a_thousandth(axes, "upwind9", ours)
        report(f"Our FDTD over upwind9, time to 0.1%, {axes}D", slow / fast, f"{slow:.2g} and {fast:.2g} s", least=10)


def across_ranks() -> None:
    mpirun = ["mpirun", "--mca", "btl", "self,vader", *(["--allow-run-as-root"] if os.geteuid() == 0 else []), "-n"]

    def run(ranks: int, cells: int, end: float) -> Figures:
        flags = ["--set=axes=3", "--set=filled=true", f"--set=cells={cells}", f"--set=end={end}", "--threads=1"]
        return execute(*mpirun, ranks, f"{BINARY}-mpi", HERE / "bump.rhai", *flags)

    one, two = in_turn(partial(run, 1, 128, 20), partial(run, 2, 128, 20), rounds=9)
    cell = nanoseconds(typical(one), 128**3)
    report(
        "One rank over two, 128 cells a side", over(one, two), f"one takes {cell:.0f} ns a cell and stage", least=1.7
    )
    # On a small grid the halo's cost stands out: two ranks do half the work each, and one face more.
    one, two = in_turn(partial(run, 1, 24, 1500), partial(run, 2, 24, 1500))
    face = nanoseconds(typical(one), 24**2) * (1 / over(one, two) - 0.5)
    report("Nanoseconds a cell of a shared face and stage", face)
    for along in (2, 4, 8):
        side, faces = 512 / along, 3 if along == 2 else 6
        report(f"Model: efficiency of {along**3} ranks on 512 cells a side", cell / (cell + face * faces / side))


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

    def cost(script: str) -> lens.Array:
        Path("a.rhai").write_text(script + 'print("{}");')
        run = typical([execute(BINARY, "a.rhai", "--threads=1") for _ in range(5)])
        return np.array([run["whole"], run["bytes"]])

    for rows in (100_000, 1_000_000):
        with open(f"{rows}.csv", "w") as table:
            table.writelines(f"{row / rows},{2 + math.sin(row / rows)}\n" for row in range(rows))
    empty = cost("")
    for name, (size, script) in scripts.items():
        usual, large = cost(script(size)) - empty, cost(script(10 * size)) - empty
        detail = f"{large[0]:.2g} s and {large[1] / 1e6:.0f} MB for {10 * size}; "
        detail += f"memory grows {large[1] / usual[1]:.1f} times"
        report(f"Time for ten times the {name}", large[0] / usual[0], detail)


def media() -> None:
    rows = [
        ("A moving bump over a frozen one", "moving", "frozen", 1.2),
        ("A tanh at each point over a frozen medium", "tanh", "frozen", 1.6),
        ("An erf at each point over a frozen medium", "erf", "frozen", 0),
        ("A table at each point over a frozen medium", "table", "frozen", 0),
        ("A sharp disc that moves over a frozen medium", "disc", "frozen", 0),
        ("Kerr over linear", "kerr", "moving", 2),
        ("A saturable law over linear", "saturable", "moving", 0),
        ("Both chi2 and chi3 over linear", "mixed", "moving", 0),
    ]
    kinds = ["frozen", *(row[1] for row in rows)]
    runs_of = dict(zip(kinds, in_turn(*(partial(fizeau, medium=kind) for kind in kinds), rounds=9), strict=True))
    for name, kind, base, most in rows:
        report(name, over(runs_of[kind], runs_of[base]), most=most)
    filled = partial(fizeau, medium="frozen", filled="true")
    schemes = ["weno5", "weno5z", "weno7z", "weno9z", "upwind5", "upwind7", "upwind9"]
    costs = in_turn(*(partial(filled, scheme=scheme, end=10) for scheme in schemes))
    for scheme, cost in zip(schemes[1:], costs[1:], strict=True):
        report(f"A step of {scheme} over one of weno5", over(cost, costs[0]))
    ssprk4, rk5 = in_turn(*(partial(filled, scheme="upwind9", stepper=name, end=10) for name in ["ssprk4", "rk5"]))
    report("A step of rk5 over one of ssprk4, with upwind9", over(rk5, ssprk4))
    closed, opened = in_turn(filled, partial(filled, open="true"))
    report("PMLs and a point source over a closed box", over(opened, closed), "the PMLs add a fifth to the cells")
    subprocess.run(["cc", "-O3", "-march=native", "-ffp-contract=fast", HERE / "peak.c", "-o", "peak"], check=True)
    peaks, runs = in_turn(partial(execute, "./peak"), filled)
    peak, rate = typical(peaks)["flops"] / 1e9, OPERATIONS / nanoseconds(typical(runs), 512**2)
    report("Share of the peak arithmetic rate, 2D", rate / peak, f"{rate:.0f} of {peak:.0f} GFLOP/s")
    report("Milliseconds to a first result", 1e3 * fizeau(axes=1, cells=256, end=1, repeats=9)["whole"], most=50)


def side_by_side(run: Callable[[], Figures]) -> Figures:
    with ThreadPoolExecutor() as pool:
        return typical([started.result() for started in [pool.submit(run), pool.submit(run)]])


def sizes() -> None:
    for axes, cells, end, larger, most_bytes in [(2, 512, 40, 1620, 150), (3, 96, 25, 207, 280)]:
        usual = partial(fizeau, axes=axes, cells=cells, end=end, filled="true")
        large = partial(usual, cells=larger, end=end / 10)
        # Two cores are disturbed more often than one.
        two, one, pair = in_turn(partial(usual, threads=2), usual, partial(side_by_side, usual), rounds=11)
        detail = f"two separate runs at once get {2 * over(one, pair):.2f} times as much done"
        report(f"One thread over two, {axes}D", over(one, two), detail, least=1.7)
        one, tenfold = in_turn(usual, large)
        slowing = over(tenfold, one) * (cells / larger) ** axes
        report(f"Time a cell at ten times the cells, {axes}D", slowing, most=1.3)
        report(f"Peak bytes a cell, {axes}D", typical(tenfold)["bytes"] / larger**axes, most=most_bytes)
    short, long = (fizeau(cells=1024, end=end, record_every=0.5)["bytes"] for end in (2, 20))
    report("Peak bytes a cell while recording, 2D", long / 1024**2, most=150)
    report("Peak memory over ten times the frames", long / short)


if __name__ == "__main__":
    BINARY = Path(sys.argv[1]).resolve()
    parts = {
        "sharpclaw": beside_sharpclaw,
        "meep": beside_meep,
        "ring": ring_beside_meep,
        "fdtd": beside_fdtd,
        "ranks": across_ranks,
        "media": media,
        "sizes": sizes,
        "growth": growth,
    }
    if not set(sys.argv[2:]) <= set(parts):
        sys.exit(f"the parts are: {', '.join(parts)}")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for part in sys.argv[2:] or parts:
            parts[part]()
