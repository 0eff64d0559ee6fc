// A wave packet crosses a lens at rest. Saves Ez at the probes of lens.py, and prints one line of JSON.
let square = |x, y| (x - 22)^2 + (y - 20)^2;
let eps = if param("lens", "smooth") == "sharp" { |x, y| if square(x, y) < 16 { 2.25 } else { 1 } } else { |x, y| 1 + 1.25 * exp(-square(x, y) / 16) };
let g = grid(#{ x: [0, 40], y: [0, 40], cells: param("cells", 240) });
let sim = solver(g, medium(#{ eps: eps }), if param("fdtd", false) { #{ method: "fdtd" } } else { #{ reconstruction: "upwind9", stepper: "rk5", cfl: 2.6 } });
sim.add(pulse(#{ Ez: |x, y| exp(-((x - 12)^2 + (y - 20)^2) / 4) * cos(pi * (x - 12)) }));

let start = timestamp();
sim.run_until(30);
print(`{"seconds": ${start.elapsed}, "steps": ${sim.steps}}`);
let probes = sample(|x, y| 0, #{ x: [0.5, 39.5], y: [0.5, 39.5], points: 79 });
sim.field("Ez").resample(probes).save(param("output", "lens.csv"));
