"""Times programs, and prints ratios beside their targets."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

HERE = Path(__file__).resolve().parent
Figures = dict[str, float]


def execute(*command: object) -> Figures:
    """The JSON that a program prints, with its peak memory and its whole run time."""
    start = time.perf_counter()
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    # A child of this process would inherit its peak memory; one of GNU time's does not.
    words = ["/usr/bin/time", "--format=\\n%M", *map(str, command)]
    child = subprocess.run(words, capture_output=True, text=True, env=environment, check=False)
    whole = time.perf_counter() - start
    if child.returncode != 0:
        sys.exit(f"{command} failed:\n{child.stdout}{child.stderr}")
    figures: Figures = json.loads(next(line for line in child.stdout.splitlines() if line.startswith("{")))
    return figures | {"bytes": 1024.0 * int(child.stderr.split()[-1]), "whole": whole}


def typical(runs: list[Figures]) -> Figures:
    """The median of each figure."""
    return {name: statistics.median(run[name] for run in runs) for name in runs[0]}


def in_turn(*variants: Callable[[], Figures], rounds: int = 5) -> list[list[Figures]]:
    """The runs of each variant. They take turns, so that a busy minute slows all alike."""
    runs = [[variant() for variant in variants] for _ in range(rounds)]
    return [list(own) for own in zip(*runs, strict=True)]


def nanoseconds(run: Figures, cells: int, stages: int = 10) -> float:
    return 1e9 * run["seconds"] / (run["steps"] * stages * cells)


def over(upper: list[Figures], lower: list[Figures]) -> float:
    """The median, over the rounds, of the ratio of the times for a step."""
    return statistics.median(nanoseconds(a, 1) / nanoseconds(b, 1) for a, b in zip(upper, lower, strict=True))


def report(name: str, value: float, detail: str = "", least: float = 0, most: float = 0) -> None:
    target = f"at least {least:g}" if least else f"at most {most:g}" if most else ""
    missed = " MISSED" if value < least or 0 < most < value else ""
    print(f"{name:<54}{value:8.2f}  {target + missed:<20}{detail}".rstrip(), flush=True)
