"""SharpClaw on the moving bump. Usage: peer_sharpclaw.py AXES CELLS END STEPS OUTPUT.

Its acoustics solvers serve: pressure is Hz, and the velocity along x is Ey. Prints one line of JSON, and saves Ey.
"""

import json
import logging
import sys
import time

import numpy as np
from clawpack import pyclaw, riemann


def main(axes: int, cells: int, end: float, steps: int, output: str) -> None:
    logging.disable(logging.CRITICAL)
    length = 300 if axes == 1 else 180
    domain = pyclaw.Domain([pyclaw.Dimension(0, length, cells, name=name) for name in "xy"[:axes]])
    state = pyclaw.State(domain, axes + 1, 2)
    x = state.grid.p_centers[0]
    y = state.grid.p_centers[1] - 90 if axes == 2 else 0.0
    decay = np.zeros_like(x)

    def sample_medium(_: object, stage: pyclaw.State) -> None:
        ahead = (x - 25 - 0.59 * stage.t) / 5
        bump = 0.15 * np.exp(-(ahead**2) - (y / 25) ** 2)
        index = 1.5 + bump
        stage.aux[0], stage.aux[1] = (1 if axes == 1 else index), 1 / index
        decay[...] = 2 * 0.59 / 5 * ahead * bump / index

    if axes == 1:
        solver = pyclaw.SharpClawSolver1D(riemann.acoustics_variable_1D)
    else:
        solver = pyclaw.SharpClawSolver2D(riemann.vc_acoustics_2D)
    solver.all_bcs = pyclaw.BC.wall
    solver.aux_bc_lower, solver.aux_bc_upper = [pyclaw.BC.extrap] * axes, [pyclaw.BC.extrap] * axes
    solver.dt_variable, solver.max_steps, solver.cfl_max = False, 10**9, 10
    solver.dt = solver.dt_initial = end / steps
    solver.before_step, solver.call_before_step_each_stage = sample_medium, True
    solver.dq_src = lambda _, stage, dt: -dt * decay * stage.q

    sample_medium(None, state)
    state.q[:] = 0
    state.q[:2] = np.exp(-(((x - 10) / 2) ** 2)) * np.cos(np.pi * y / 180)
    solution = pyclaw.Solution(state, domain)
    solver.setup(solution)
    start = time.perf_counter()
    solver.evolve_to_time(solution, end)
    print(json.dumps({"seconds": time.perf_counter() - start, "steps": steps}))
    np.save(output, solution.q[1])


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]), int(sys.argv[4]), sys.argv[5])
