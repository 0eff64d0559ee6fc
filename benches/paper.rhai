// The paper's moving bumps, with the relative L1 error of Hz. Prints one line of JSON.
// In 2D the fields vary far more slowly along y, so both schemes get an eighth of the cells there.
let cells = param("cells", 1024);
let flat = param("axes", 1) == 1;
let options = if param("scheme", "upwind9") == "fdtd" { #{ method: "fdtd" } } else { #{ reconstruction: "upwind9", stepper: "rk5" } };

let eta = |x, y, t| 1.5 + 0.15 * exp(-((x - 25 - 0.59 * t) / 5)^2 - if flat { 0 } else { ((y - 90) / 25)^2 });
let g = grid(if flat { #{ x: [0, 300], cells: cells } } else { #{ x: [0, 180], y: [0, 180], cells: [cells, cells / 8] } });
let sim = solver(g, medium(#{ eps: eta, mu: eta }), options);
sim.add(pulse(#{ center: 10, width: 2, profile: |y| if flat { 1 } else { cos(pi * (y - 90) / 180)^2 } }));

let start = timestamp();
sim.run_until(if flat { 274.5 } else { 60 });
let seconds = start.elapsed;

// The first 2D run, on a finer grid, is the reference of the others.
if param("reference", false) { sim.save("reference.h5", #{ fields: ["Hz"] }); }
let field = sim.field("Hz");
let truth = if flat { sim.exact("Hz") } else { load("reference.h5").field("Hz")[0] };
print(`{"seconds": ${seconds}, "steps": ${sim.steps}, "error": ${field.error(truth).relative_l1}}`);
