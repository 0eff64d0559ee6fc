"""Runs both scripts of a case, and judges them."""

import json
import re
import subprocess
from dataclasses import dataclass, replace
from enum import Enum
from pathlib import Path

import numpy as np

from .cases import Case
from .scene import Scene
from .script import script
from .ways import DEFAULT_STEP, WAYS, Pair

# A run takes well under a second.
HANG_SECONDS = 120
# Light starts with a size of about 1. What is far weaker than that is compared with this, not with itself.
FAINT = 0.1
# At first order, halving the cells shows half of the error; and each side has its own.
MARGIN = 4
# A fault can spoil the measured error too, so no more than this is granted. Beyond it a run must warn.
WORST_ERROR = 0.02
# Both are below a quarter of the default. The error of the steps then falls by 16 for FDTD, and else by 256.
SMALL_CFL = {"wave": 0.5, "staggered": 0.4, "fdtd": 0.2}
LEAST_FALL = 10
# What no symmetry holds better than, with some features.
FLOORS = {
    # The quadrature of a cut cell depends on the order of the axes, most of all where two surfaces meet in it.
    "curved": 1e-3,
    "far_field": 3e-4,
    "mode_source": 3e-4,
    "port": 3e-4,
    "slanted": 3e-4,
    # Light that begins across them has a jump, which magnifies rounding and the choice between equal stencils.
    "conductor": DEFAULT_STEP,
    "foil": DEFAULT_STEP,
    # Beside a curved one, the fields reach the centres along one axis after the other.
    "mirror": 1e-3,
    # It is tabulated on its plane, and rounding can choose other tables.
    "beam_source": 1e-4,
    # Its runs end once the answer is steady to this.
    "scattering": 1e-4,
    # It is matched to samples of the medium on its plane.
    "wave_source": 3e-4,
}
UNDER_RESOLVED = re.compile(r"^warning: .*(under-resolved|shock|damping|lies within)", re.MULTILINE)


class Outcome(Enum):
    AGREED = "agreed"
    WARNED = "differed, with a warning of under-resolution"
    REFUSED = "refused"
    FAILED = "failed"


@dataclass(frozen=True)
class Verdict:
    outcome: Outcome
    reason: str


@dataclass(frozen=True)
class Run:
    code: int | None  # None after a hang.
    messages: str
    results: dict[str, np.ndarray]
    method: str = ""

    @property
    def refused(self) -> bool:
        """An error with a remedy."""
        return self.code == 1 and bool(re.search(r"^error: .*^help: ", self.messages, re.MULTILINE | re.DOTALL))


def run(fizeau: str, folder: Path, scene: Scene) -> Run:
    (folder / "scene.rhai").write_text(script(scene))
    command = [fizeau, "scene.rhai", "--threads=1"]
    try:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=HANG_SECONDS)
    except subprocess.TimeoutExpired:
        return Run(None, "the run hangs", {})
    lines = (line.replace("inf", "Infinity").split(" ", 1) for line in done.stdout.splitlines())
    printed = dict(lines)
    method = printed.pop("method", "")
    return Run(done.returncode, done.stderr, {key: np.array(json.loads(text)) for key, text in printed.items()}, method)


def differences(first: dict[str, np.ndarray], second: dict[str, np.ndarray]) -> dict[str, float]:
    def size(values: np.ndarray) -> float:
        return float(np.sqrt(np.mean(values**2)))

    return {name: size(values - second[name]) / max(size(values), FAINT) for name, values in first.items()}


def scheme_errors(fizeau: str, folder: Path, scene: Scene, coarse: Run) -> dict[str, float]:
    """How far each result moves when the cells are halved. It is zero if that cannot be measured."""
    fine = run(fizeau, folder, replace(scene, refinement=2))
    return differences(coarse.results, fine.results if fine.code == 0 else coarse.results)


def disagreement(pair: Pair, first: Run, second: Run) -> dict[str, float]:
    return differences(first.results, second.results | {"fields": pair.back(second.results["fields"])})


def comes_from_steps(fizeau: str, folder: Path, pair: Pair, method: str, difference: float) -> bool:
    """What other steps have caused is small, and falls with `cfl`. A broken symmetry stays."""
    if difference > DEFAULT_STEP:
        return False
    shorter = {"method": method, "cfl": SMALL_CFL[method]}
    runs = [run(fizeau, folder, replace(scene, scheme=scene.scheme | shorter)) for scene in (pair.first, pair.second)]
    return all(each.code == 0 for each in runs) and max(disagreement(pair, *runs).values()) < difference / LEAST_FALL


def falls_with_cells(fizeau: str, folder: Path, pair: Pair, difference: float) -> bool:
    """A jump in the light that is a few cells wide leaves a difference that falls at best as the root of their size."""
    for refinement in (2, 4):
        runs = [run(fizeau, folder, replace(scene, refinement=refinement)) for scene in (pair.first, pair.second)]
        if any(each.code != 0 for each in runs):
            return False
        if max(disagreement(pair, *runs).values()) < difference / refinement**0.3:
            return True
    return False


def judge(fizeau: str, folder: Path, case: Case) -> Verdict:
    way, pair = WAYS[case.way], case.pair()
    first, second = runs = run(fizeau, folder, pair.first), run(fizeau, folder, pair.second)
    messages = first.messages + second.messages
    if any(each.code != 0 and not each.refused for each in runs):
        return Verdict(Outcome.FAILED, f"the exit codes are {first.code} and {second.code}\n{messages}")
    if way.exact and first.refused != second.refused:
        return Verdict(Outcome.FAILED, f"only one is refused\n{messages}")
    if first.refused or second.refused:
        return Verdict(Outcome.REFUSED, messages)

    if not all(np.isfinite(values).all() for each in runs for values in each.results.values()):
        return Verdict(Outcome.FAILED, f"a result is not finite\n{messages}")
    found = disagreement(pair, first, second)
    largest = max(found.values())
    tolerance = max(way.tolerance, *(FLOORS.get(name, 0) for name in case.features)) if way.tolerance > 0 else 0
    if way.moves_cells and largest > tolerance and comes_from_steps(fizeau, folder, pair, first.method, largest):
        return Verdict(Outcome.AGREED, f"but for {largest:.1e}, which their steps cause")
    allowed = dict.fromkeys(found, tolerance)
    if not way.exact and any(difference > tolerance for difference in found.values()):
        errors = scheme_errors(fizeau, folder, pair.first, first)
        # One number can be right by chance, so it is granted the error of the fields that it comes from.
        for name, error in errors.items():
            allowed[name] += min(MARGIN * max(error, errors["fields"]), WORST_ERROR)
    summary = ", ".join(f"{name} by {found[name]:.1e} of {allowed[name]:.1e} allowed" for name in found)
    if all(found[name] <= allowed[name] for name in found):
        return Verdict(Outcome.AGREED, summary)
    if way.other_points and falls_with_cells(fizeau, folder, pair, largest):
        return Verdict(Outcome.AGREED, f"{summary}, and less on finer grids")
    excused = not way.exact and UNDER_RESOLVED.search(messages)
    return Verdict(Outcome.WARNED if excused else Outcome.FAILED, f"they differ: {summary}\n{messages}")
