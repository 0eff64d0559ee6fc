import "check" as check;

// A mode of a box under eps(t). With D = d(t) × mode and B = b(t) × its curl, d' = k²b and b' = −d/eps.
let eps = |t| 2 + 0.8 * sin(3 * t);
let kx = 2 * pi;
let ky = pi / 0.75;
let ode = check::integrate(|t, y| [(kx^2 + ky^2) * y[1], -y[0] / eps(t)], [eps(0), 0], 0, 2, 4000);
let modes = [
    ["pec", "Ez", #{ Ez: |x, y| sin(kx * x) * sin(ky * y) }],
    ["pmc", "Ez", #{ Ez: |x, y| cos(kx * x) * cos(ky * y) }],
    ["pec", "Ey", #{ Ex: |x, y| ky * cos(kx * x) * sin(ky * y), Ey: |x, y| -kx * sin(kx * x) * cos(ky * y) }],
];
for mode in modes {
    for options in [#{}, #{ form: "nonconservative" }, #{ method: "fdtd" }] {
        let study = convergence([32, 64], |cells| {
            let sim = solver(grid(#{ x: [0, 1], y: [0, 0.75], cells: [cells, cells - cells / 8], boundary: mode[0] }), medium(#{ eps: eps }), options);
            sim.add(pulse(mode[2]));
            sim.run_until(2);
            sim
        }, #{ field: mode[1], norm: "relative_max", reference: |x, y| ode[0] / eps(2) * value_at(mode[2][mode[1]], x, y, 0, 0) });
        let name = `cavity mode ${mode[1]}, ${mode[0]}, ${options.values().pop() ?? "conservative"}`;
        if "method" in options {
            check::between(`${name}: order`, study.order, 1.8, 2.3);
        } else {
            check::below(`${name}: error against its ODE`, study.errors[1], 3e-5);
            check::above(`${name}: order`, study.order, 4);
        }
    }
}

// A smooth medium that varies in x, y and t, and does not separate.
fn ripple(cells, options) {
    let material = #{ eps: |x, y, t| 2 + 0.5 * sin(2 * pi * (x - 0.3 * t) + cos(2 * pi * y)), mu: |x, y, t| 1.2 + 0.2 * cos(2 * pi * (y + x) - t) };
    let sim = solver(grid(#{ x: [0, 1], y: [0, 1], cells: cells, boundary: "periodic" }), medium(material), options);
    sim.add(pulse(#{ Hz: |x, y| sin(2 * pi * x) * cos(2 * pi * y) }));
    sim.run_until(0.5);
    sim
}
for form in ["conservative", "nonconservative"] {
    let order = |unknowns| convergence([64, 128, 256], |cells| ripple(cells, #{ form: form, unknowns: unknowns }), #{ field: "Hz" }).order;
    check::above(`2D ripple, points, ${form}: order`, order("points"), 4.5);
    check::between(`2D ripple, averages, ${form}: order`, order("averages"), 1.8, 2.2);
}
