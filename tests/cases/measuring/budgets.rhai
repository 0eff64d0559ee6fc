// Each entry of a budget holds what belongs to it.
import "../check" as check;
import "released/scene" as scene;

let one = sqrt(pi / 2);
let begin = || {
    let sim = solver(grid(#{ x: [0, 30], cells: 600 }), medium(#{}));
    let books = sim.add(budget());
    sim.add(pulse(#{ center: 8, width: 1 }));
    [sim, books]
};
let run = begin();
run[0].run_until(2);
run[0].add(pulse(#{ center: 20, width: 1 }));
run[0].checkpoint("added.h5");
let resumed = begin();
resumed[0].restore("added.h5");
for each in [run, resumed] {
    each[0].run_until(3);
    check::near("an added pulse: sources", each[1].field("sources")[-1], one, 1e-9);
    check::near("  modulation", each[1].field("modulation")[-1], 0, 1e-12);
    each[0].set_medium(medium(#{ eps: 4 }));
    each[0].run_until(4);
    check::near("  then a new medium: modulation", each[1].field("modulation")[-1], -0.75 * one, 1e-4);
    check::below("  residual", each[1].field("residual").norm(inf), 1e-4);
}

for walls in ["open", #{ x: "open", y: "pml" }] {
    let sim = solver(grid(#{ x: [0, 6], y: [0, 6], resolution: 12, boundary: walls }), medium(#{}));
    sim.add(source(#{ at: [3, 3], Jz: gaussian_signal(#{ frequency: 0.5, width: 1.5 }) }));
    let books = sim.add(budget());
    sim.run_until(18);
    check::relative("open walls in 2D: outflow", books.field("outflow")[-1], books.field("sources")[-1], 5e-3);
}

// Monitors go on from a checkpoint of the first release.
let run = scene::leaving();
run.sim.restore("released/monitors.h5");
let books = run.budget;
let so_far = |name| books.field(name)[-1];
let before = ["energy", "outflow", "residual"].map(so_far);
run.sim.run_until(14);
let seen = run.probe.field("Ey");
check::below("released probe", (seen - sample(|t| exp(-((t - 5.03) / 1.5)^2), seen)).norm(inf) + seen.t[0], 2e-3);
check::relative("released fourier", run.fourier.field("Ey")[1], 1.5 * sqrt(pi) * exp(-0.5625), 3e-3);
check::near("  with a window", run.windowed.field("Ey"), 0.15 * sqrt(pi) * (1 + exp(-(0.15 * pi)^2) * cos(0.006 * pi)), 1e-3);
check::relative("released flux", run.flux.field("spectrum"), 4.5 * pi * exp(-1.125), 5e-3);
check::relative("released budget: the other half flows out", so_far("outflow") - before[1], 0.75 * one, 1e-3);
check::below("  its other entries", max([so_far("sources"), so_far("modulation"), so_far("residual") - before[2]].map(|value| abs(value))), 1e-3);
