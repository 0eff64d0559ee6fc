// Error against run time, for the high-order scheme and for FDTD, on the paper's three linear cases.
//
// Run it with --threads 1. `depth` adds or removes the finest grids.
let depth = param("depth", 0);

fn sizes(first, count) { linspace(0, count - 1, count).map(|k| to_int(first * 2^k)) }

fn compare(name, run, reference, contenders) {
    let curves = [];
    for entry in contenders {
        let study = convergence(entry[1], |cells| run(cells, entry[2]), #{ name: `${name}, ${entry[0]}`, field: "Hz", norm: "relative_l1", reference: reference });
        print(`${study}` + "\n");
        curves.push(series(study.seconds, study.errors, #{ name: entry[0], axis: "seconds" }));
    }
    plot(curves, `against_fdtd_${name}.png`, #{ log: "xy", ylabel: "relative L1 error", title: name });
}

fn run(g, eta, start, end, options) {
    let sim = solver(g, medium(#{ eps: eta, mu: eta }), options);
    sim.add(start);
    sim.run_until(end);
    sim
}

let contenders = |first, count, finer| [
    ["FDTD", sizes(first, count + finer + depth), #{ method: "fdtd" }],
    ["weno5z", sizes(first, count + depth), #{}],
    ["upwind9", sizes(first, count + depth), #{ reconstruction: "upwind9", stepper: "rk5" }],
];
let bell = pulse(#{ center: 10, width: 2 });

let shaking = vibrating(#{ background: 2, delta: 1, period: 100 / 3 });
let p1 = |cells, options| run(grid(#{ x: [0, 100], cells: cells }), shaking, bell, 100, options);
compare("P1", p1, |x| exp(-((x - 10 - 100 / sqrt(3)) / 2)^2), contenders(256, 5, 2));

let bump = moving_gaussian(#{ background: 1.5, delta: 0.15, center: 25, width: 5, velocity: 0.59 });
let p2 = |cells, options| run(grid(#{ x: [0, 300], cells: cells }), bump, bell, 274.5, options);
compare("P2", p2, p2(12288 / 2^max(-depth, 0), #{ method: "fdtd" }).exact("Hz"), contenders(768, 4, 2));

let spot = moving_gaussian(#{ background: 1.5, delta: 0.15, center: [25, 90], width: [5, 25], velocity: 0.59 });
let beam = pulse(#{ center: 10, width: 2, profile: |y| cos(pi * (y - 90) / 180)^2 });
// The fields vary far more slowly along y.
let p4 = |cells, options| run(grid(#{ x: [0, 180], y: [0, 180], cells: [cells, cells / 8] }), spot, beam, 60, options);
compare("P4", p4, p4(1536 * 2^depth, #{ reconstruction: "upwind9", stepper: "rk5" }), contenders(128, 4, 1));
