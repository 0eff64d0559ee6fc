// The staggered scheme has its order in smooth media, with sources and probes anywhere; and the default suits the run.
import "../check" as check;

let kinds = [
    // A medium, and the exact Ey at t = 1 from E = H = sin 2πx.
    ["modulated", #{ eps: |t| 1 / (1 + 0.3 * sin(2 * t)), mu: |t| 1 / (1 + 0.3 * sin(2 * t)) },
        |x| (1 + 0.3 * sin(2)) * sin(2 * pi * (x - 1 - 0.15 * (1 - cos(2))))],
    ["lossy", #{ sigma: |t| 0.5 * t, sigma_m: |t| 0.5 * t }, |x| exp(-0.25) * sin(2 * pi * x)],
];
for kind in kinds {
    for row in [[4, 48], [6, 20], [8, 10]] {
        let errors = [1, 2].map(|times| {
            let sim = check::ring(times * row[1], kind[1], #{ order: row[0], cfl: 0.4 });
            sim.run_until(1);
            sim.field("Ey").error(kind[2]).relative_l1
        });
        check::above(`${kind[0]}, order ${row[0]}`, ln(errors[0] / errors[1]) / ln(2), row[0] - 0.3);
        check::below("  error", errors[1], 3e-6);
    }
}

// A weak Kerr wave with both polarisations, against the wave scheme on a fine grid.
let kerr = |cells, options| {
    let sim = solver(grid(#{ x: [0, 1], y: [0, 1], cells: cells, boundary: "periodic" }), medium(#{ eps: [[2, 0.3, 0.1], [0.3, 3, 0.2], [0.1, 0.2, 1.5]], chi3: 0.02 }), options);
    sim.add(pulse(#{ Ez: |x, y| sin(2 * pi * (x + y)), Hz: |x, y| cos(2 * pi * x) }));
    sim.run_until(0.3);
    sim.field("Ex").at(0.31, 0.77)
};
check::near("a nonlinear crystal in both schemes", kerr(40, #{ method: "staggered" }), kerr(56, #{ reconstruction: "upwind9", stepper: "rk5" }), 1e-6);

// A sheet of current K sends E = −K/2 each way.
for place in [2, 2.013, 2.04] {
    let sim = solver(grid(#{ x: [0, 6], resolution: 16, boundary: "pml" }), medium(#{}), #{ method: "staggered" });
    let signal = gaussian_signal(#{ frequency: 0.5, width: 1 });
    sim.add(source(#{ at: place, Jy: signal }));
    let seen = sim.add(probe(#{ at: 3.777, fields: ["Ey", "Hz"] }));
    sim.run_until(6.5);
    check::near(`a sheet of current at ${place}`, seen.field("Hz")[-1], -signal(6.5 - 3.777 + place) / 2, 1e-5);
}

let line = grid(#{ x: [0, 20], resolution: 20 });
let slab = |x| if x > 8 && x < 12 { 2 } else { 1 };
for row in [
    [#{ eps: slab }, #{}, "staggered"],
    [#{ eps: slab }, #{ max_dt: 0.01 }, "staggered"],
    [#{ eps: slab }, #{ cfl: 2 }, "wave"],
    [#{ eps: slab }, #{ form: "conservative" }, "wave"],
    [#{ eps: |x| 2 + sin(x) }, #{}, "wave"],
    [#{ eps: |x| if x > 8 { 1 + (x - 8)^2 } else { 1 } }, #{}, "wave"],
    [#{ eps: |x, t| if x > 8 + 0.1 * t { 2 } else { 1 } }, #{}, "wave"],
    [#{ eps: |x, t| if x > 8 && t > 3 { 2 } else { 1 } }, #{}, "staggered"],
    [#{ chi3: |x| slab(x) - 1 }, #{}, "wave"],
    [#{}, #{ order: 4 }, "staggered"],
] {
    check::holds(`${row[0].keys()} with ${row[1]} is ${row[2]}`, solver(line, medium(row[0]), row[1]).method == row[2]);
}

// A shock that forms behind a surface brings the wave scheme, and so does not ring.
let shocks = [#{}, #{ method: "wave" }].map(|options| {
    let sim = solver(grid(#{ x: [0, 20], resolution: 40, boundary: "pml" }), medium(#{ eps: |x| if x > 6 { 2 } else { 1 }, chi3: |x| if x > 6 { 0.5 } else { 0 } }), options);
    sim.add(pulse(#{ center: 3, width: 1 }));
    sim.run_until(18);
    sim
});
check::holds("a shock ends in the wave scheme", shocks[0].method == "wave");
check::below("  and agrees with it", (shocks[0].field("Ey") - shocks[1].field("Ey")).norm(1) / shocks[1].field("Ey").norm(1), 2e-3);
