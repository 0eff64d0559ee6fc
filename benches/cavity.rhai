// The (1, 2, 5) mode of a conducting cube after 10¼ periods: a phase error then shows in full. Prints one line of JSON.
let sim = solver(grid(#{ x: [0, 1], y: [0, 1], z: [0, 1], cells: param("cells", 16) }), medium(#{}), #{ reconstruction: "upwind9", stepper: "rk5", cfl: 2.6 });
sim.add(pulse(#{
    Ex: |x, y, z| cos(pi * x) * sin(2 * pi * y) * sin(5 * pi * z),
    Ey: |x, y, z| 2 * sin(pi * x) * cos(2 * pi * y) * sin(5 * pi * z),
    Ez: |x, y, z| -sin(pi * x) * sin(2 * pi * y) * cos(5 * pi * z),
}));
let energy = sim.energy();

let start = timestamp();
sim.run_until(20.5 / sqrt(30));
let seconds = start.elapsed;
// Unlike FDTD, this scheme also loses amplitude, which counts too.
let error = hypot(sim.field("Ez").at(0.5, 0.25, 0.4), sqrt(sim.energy() / energy) - 1);
print(`{"seconds": ${seconds}, "steps": ${sim.steps}, "error": ${error}}`);
