// A cavity mode in 3D, and a birefringent crystal whose axes are not the grid's.
import "check" as check;

let miss = |sim, name, exact| (sim.field(name) - sample(exact, sim.field(name))).norm(inf);

let errors = [12, 24].map(|cells| {
    let sim = solver(grid(#{ x: [0, 1], y: [0, 1], z: [0, 1], cells: cells }), medium(#{ eps: 2 }));
    let ex = |x, y, z| cos(pi * x) * sin(pi * y) * sin(pi * z);
    let ey = |x, y, z| 2 * sin(pi * x) * cos(pi * y) * sin(pi * z);
    let ez = |x, y, z| -3 * sin(pi * x) * sin(pi * y) * cos(pi * z);
    sim.add(pulse(#{ Ex: ex, Ey: ey, Ez: ez }));
    sim.run_until(1);
    miss(sim, "Ez", |x, y, z| ez(x, y, z) * cos(pi * sqrt(1.5)))
});
check::above("3D cavity mode: order", log2(errors[0] / errors[1]), 4);
check::below("  error at 24 cells", errors[1], 1e-4);

// The optic axis u has eps 4, and the others 2.25. Along (1, 1, 1), across u, E parallel to u travels at 1/2 and E across it at 2/3.
let u = [1, -1, 0].map(|c| c / sqrt(2));
let v = [1, 1, -2].map(|c| c / sqrt(6));
let eps = [0, 1, 2].map(|i| [0, 1, 2].map(|j| 1.75 * u[i] * u[j] + if i == j { 2.25 } else { 0 }));
let errors = [14, 28].map(|cells| {
    let sim = solver(grid(#{ x: [0, 1], y: [0, 1], z: [0, 1], cells: cells, boundary: "periodic" }), medium(#{ eps: eps }));
    let wave = |i, t| |x, y, z| sin(2 * pi * (x + y + z)) * (u[i] * cos(pi * sqrt(3) * t) + v[i] * cos(4 / 3 * pi * sqrt(3) * t));
    sim.add(pulse(#{ Ex: wave(0, 0), Ey: wave(1, 0), Ez: wave(2, 0) }));
    sim.run_until(0.5);
    miss(sim, "Ex", wave(0, 0.5))
});
check::above("rotated birefringent crystal in 3D: order", log2(errors[0] / errors[1]), 4);
check::below("  error at 28 cells", errors[1], 1e-3);

// Axes at 45 degrees to E, and a quarter period between them, make linear light circular.
let sim = check::ring(64, #{ eps: [[1, 0, 0], [0, 2.5, 1.5], [0, 1.5, 2.5]] }, #{});
sim.run_until(0.3);
let part = |n, x| (1 + 1 / n) / 4 * sin(2 * pi * (x - 0.3 / n)) + (1 - 1 / n) / 4 * sin(2 * pi * (x + 0.3 / n));
check::below("a crystal in 1D turns Ey into Ez", miss(sim, "Ez", |x| part(2, x) - part(1, x)), 1e-5);
