// No shape gains or loses energy, or more than halves the step, whatever slivers the grid cuts from it.
import "../check" as check;

let shapes = #{
    blobs: |x, y| sin(1.3 * x + 0.4 * y) * cos(0.9 * y - 0.2 * x) > 0.3,
    foils: |x, y| abs(sin(0.7 * x + 0.2) + cos(0.5 * y)) < 0.01,
    slits: |x, y| abs(sin(0.7 * x + 0.2) + cos(0.5 * y)) > 0.05,
    on_centres: |x, y| x + y >= 20 || x <= 0.5,
    slivers: |x, y| x > 15.500001 || y < 2.4999 || (x < 0.3 && y > 6.2),
};
let kick = #{ Ez: |x, y| sin(0.31 * x) * sin(0.37 * y), Hz: |x, y| sin(0.31 * x) * sin(0.74 * y) };
let glass = |x, y| if x + 0.3 * y > 9 { 3 } else { 1 };

// With so short a step, the stepper's own loss is too small to see.
let drift = |box, material, kick| {
    let sim = solver(grid(box), medium(material), #{ max_dt: 0.02 });
    sim.add(pulse(kick));
    let start = sim.energy();
    sim.run_until(1);
    abs(sim.energy() / start - 1)
};
for walls in ["pec", "pmc", "periodic"] {
    let box = #{ x: [0, 20], y: [0, 17], cells: [20, 17], boundary: walls };
    for name in shapes.keys() {
        check::below(`${name} within ${walls} walls`, drift.call(box, #{ pec: shapes[name], eps: glass }, kick), 1e-11);
    }
    let box = #{ x: [0, 9], y: [0, 10], z: [0, 8], cells: [9, 10, 12], boundary: walls };
    let blobs = |x, y, z| sin(1.3 * x + 0.4 * y) * cos(0.9 * z - 0.2 * x) > 0.3;
    check::below("  blobs in 3D", drift.call(box, #{ pec: blobs }, kick), 1e-11);
}

let steps = |material| {
    let sim = solver(grid(#{ x: [0, 20], y: [0, 17], resolution: 1 }), medium(material), #{ method: "staggered" });
    sim.add(pulse(kick));
    let start = sim.energy();
    sim.run_until(300);
    [sim.steps, sim.energy() / start]
};
let plain = steps.call(#{})[0];
for name in shapes.keys() {
    let long = steps.call(#{ pec: shapes[name], eps: glass });
    check::between(`${name}: steps, against an empty box`, long[0] / plain, 0.5, 2);
    check::below("  energy after a long run", long[1], 1);
}

// A horn that runs into the PML lets all the light out.
let horn = medium(#{ pec: |x, y| abs(y) > 0.83 + 0.11 * x });
let sim = solver(grid(#{ x: [-2, 2], y: [-1.6, 1.6], resolution: 10, boundary: #{ x: "pml", y: "pec" } }), horn);
sim.add(pulse(#{ Hz: |x| x * exp(-4 * x^2) }));
let start = sim.energy();
sim.run_until(60);
check::below("a horn in a PML", sim.energy() / start, 1e-3);
