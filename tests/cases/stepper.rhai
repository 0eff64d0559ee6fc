// The stepper "rk5": its orders, and its stability at the largest `cfl` with everything that stiffens a step.
import "check" as check;

let rk5 = #{ reconstruction: "upwind9", stepper: "rk5" };

// With eps = mu = η(t), D is a sine that has moved by ∫dt/η.
let eta = |t| 1 / (0.6 + 0.3 * sin(5 * t));
for form in ["conservative", "nonconservative"] {
    let study = convergence([16, 32], |cells| {
        let sim = solver(grid(#{ x: [0, 1], cells: cells, boundary: "periodic" }), medium(#{ eps: eta, mu: eta }), rk5 + #{ form: form, max_dt: 0.5 / cells });
        sim.add(pulse(#{ Ey: |x| sin(2 * pi * x), Hz: |x| sin(2 * pi * x) }));
        sim.run_until(1);
        sim
    }, #{ reference: |x| eta(0) / eta(1) * sin(2 * pi * (x - 0.6 - 0.06 * (1 - cos(5)))) });
    check::above(`a modulated medium, ${form}: order`, study.order, 5);
}

let miss = |cells, options| {
    let sim = check::ring(cells, #{}, options);
    sim.run_until(6);
    (sim.field("Ey") - sample(|x| sin(2 * pi * x), sim.field("Ey"))).norm(inf)
};
check::above("vacuum at the default cfl: order", log2(miss(16, rk5) / miss(32, rk5)), 7.7);
check::above("  the error of ssprk4 over that of rk5", miss(16, #{ reconstruction: "upwind9" }) / miss(16, rk5), 100);

let sim = check::ring(32, #{ eps: |t| if t < 0.37 { 1 } else { 4 } }, rk5);
sim.run_until(1);
let parts = check::amplitudes(sim, 4);
check::below("a temporal boundary: amplitudes", abs(parts[0] - 0.375) + abs(parts[1] - 0.125), 1e-6);

// Rough fields excite every mode, and none may grow.
fn rough(flat) {
    let square = |x, y| x^2 + if flat { 0 } else { 0.7 * y^2 };
    pulse(#{ Ey: |x, y| exp(-square(x, y)) * sin(90 * square(x, y)), Ez: |x, y| exp(-square(x, y)) * cos(80 * square(x, y)) })
}
let line = #{ x: [-2, 2], cells: 32, boundary: "pml" };
let plane = #{ x: [-2, 2], y: [-2, 2], cells: 16, boundary: "pml", pml: 2.5 };
for scheme in [["upwind5", 2.87], ["upwind9", 2.61]] {
    for row in [
        ["a PML in 1D", line, #{}],
        ["PMLs in 2D", plane, #{}],
        ["a cushioned PML", line, #{ eps: |x, t| 1.3 + 0.1 * sin(x - 0.3 * t), mu: |x, t| 1.3 + 0.1 * sin(x - 0.3 * t) }],
        ["a PML in a medium that slows", line, #{ eps: |t| 3 - 2 * exp(-t), mu: |t| 3 - 2 * exp(-t) }],
        ["a PML in a medium that quickens", line, #{ eps: |t| 1 + 5 * exp(-t), mu: |t| 1 + 5 * exp(-t) }],
        ["conduction", line + #{ boundary: "periodic" }, #{ sigma: 60 }],
        ["a plasma", line + #{ boundary: "periodic" }, #{ poles: [drude(#{ wp: 60, gamma: 0.1 })] }],
    ] {
        let sim = solver(grid(row[1]), medium(row[2]), rk5 + #{ reconstruction: scheme[0], cfl: scheme[1] });
        sim.add(rough(!row[1].contains("y")));
        let start = sim.energy();
        sim.run_until(40);
        check::below(`${scheme[0]} at its limit, ${row[0]}: energy left`, sim.energy() / start, 1);
    }
}
