// Fields as arrays, against closed forms.
import "check" as check;

let g = grid(#{ x: [0, 2], y: [0, 1], cells: [64, 48], boundary: #{ x: "periodic" } });
let f = sample(|x, y| sin(pi * x + 0.3) * exp(y), g);
check::near("at, between points", f.at(0.777, 0.313), sin(pi * 0.777 + 0.3) * exp(0.313), 1e-12);
check::near("at, across a periodic end and on a wall", f.at(2.001, 1), sin(pi * 2.001 + 0.3) * exp(1), 1e-11);
check::below("slice", f.slice(#{ y: 0.5 }).error(|x| sin(pi * x + 0.3) * exp(0.5)).max, 1e-12);
check::holds("shape, crop and index", f.shape == [64, 48] && f.slice(#{ x: [0, 1] }).shape == [32, 48] && f[3][-1] == f.values[3][47]);
check::below("derivative", f.derivative("x").error(|x, y| pi * cos(pi * x + 0.3) * exp(y)).max, 1e-10);
check::below("arithmetic", (2 * f^2 / (f + 9) - sqrt(abs(f))).error(|x, y| { let v = sin(pi * x + 0.3) * exp(y); 2 * v^2 / (v + 9) - sqrt(abs(v)) }).max, 1e-14);

let bell = sample(|x| 3 * exp(-((x - 0.123) / 0.5)^2), grid(#{ x: [-5, 5], cells: 200 }));
check::near("integral", bell.integral(), 1.5 * sqrt(pi), 1e-13);
check::near("norms", bell.norm(1) + bell.norm(2), 1.5 * sqrt(pi) + sqrt(4.5 * sqrt(pi / 2)), 1e-13);
check::near("peak and argmax", bell.peak() + bell.argmax(), 3.123, 1e-7);
check::holds("max is a value held", bell.max() < 3 && bell.max() == bell.norm(inf) && bell.max() == max(bell.values));
let stairs = sample(|x| if x < 0.5 { 1 } else if x < 0.6 { 4 } else { 2 }, grid(#{ x: [0, 1], cells: 40 }));
check::holds("at does not ring beside a jump", [0.47, 0.499, 0.53, 0.57, 0.63].map(|x| stairs.at(x)) == [1.0, 1.0, 4.0, 4.0, 2.0]);

// Point values and cell averages on unrelated grids are compared at full order.
let runs = [[90, "points"], [90, "averages"], [217, "points"], [217, "averages"]].map(|entry| check::ring(entry[0], #{}, #{ unknowns: entry[1] }).field("Ey"));
check::below("errors across grids and unknowns", max(runs.map(|a| max(runs.map(|b| a.error(b).max)))), 1e-11);
check::below("cell averages against a closure", runs[1].error(|x| sin(2 * pi * x)).max, 1e-14);
check::near("a cell average", runs[1][0], (1 - cos(2 * pi / 90)) * 90 / (2 * pi), 1e-14);

// The exact solution through reflections at both kinds of wall, with an impedance that is not 1.
let eta = |x, t| 1.5 + 0.3 * cos(pi * x / 5) * sin(t);
let sim = solver(grid(#{ x: [0, 10], cells: 800, boundary: ["pmc", "pec"] }), medium(#{ eps: |x, t| 4 * eta(x, t), mu: eta }), #{ reconstruction: "upwind9", cfl: 0.5 });
sim.add([pulse(#{ Ez: |x| exp(-(x - 5)^2) }), pulse(#{ center: 5, width: 0.9, direction: "-x" })]);
sim.run_until(25);
check::below("characteristics with walls", max(["Ey", "Hz", "Ez", "Hy"].map(|name| sim.field(name).error(sim.exact(name)).max)), 1e-8);

// What is recorded is what is loaded.
let sim = check::ring(32, #{ eps: |x| 2 + sin(2 * pi * x) }, #{});
sim.record("run.h5", #{ every: 0.1 });
sim.add(pulse(#{ Ez: 1 }));
let film = sim.add(history(#{ every: 0.1 }));
sim.run_until(0.3);
let loaded = load("run.h5");
check::holds("a record equals a history", loaded.t.len() == 4 && ["Ey", "Ez", "eps"].all(|name| (loaded.field(name) - film.field(name)).norm(inf) == 0));
