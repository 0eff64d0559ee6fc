// Jumps that no comparison shows act as those that one does.
import "../check" as check;

// A uniform D never changes.
let waves = [
    ["mod", |t| 2 + (mod(t + pi / 2, pi) - pi / 2) / 2],
    ["atan(tan)", |t| 2 + atan(tan(t)) / 2],
    ["atan2", |t| 2 + atan2(sin(2 * t), cos(2 * t)) / 4],
    ["u / abs(u)", |t| 2 + 0.5 * (t - 1) / abs(t - 1)],
    ["u / sqrt(u^2)", |t| 2 + 0.5 * cos(t) / sqrt(cos(t)^2)],
    ["atan(1 / u)", |t| 2 + 0.5 * atan(1 / (t - 2))],
    ["a steep tanh", |t| 2 + 0.5 * tanh(1e14 * (t - 2.1))],
];
for entry in waves {
    let sim = solver(grid(#{ x: [0, 4], cells: 32, boundary: "periodic" }), medium(#{ eps: entry[1] }), #{ form: "nonconservative" });
    sim.add(pulse(#{ Ey: 1 }));
    sim.run_until(8);
    check::relative(`${entry[0]} (${sim.steps} steps)`, sim.field("Dy").mean(), entry[1].call(0), 1e-5);
}

let pairs = [
    ["a grating by tan", |x, t| if tan(x - 0.3 * t) > 0 { 2 } else { 1 }, |x, t| if sin(2 * (x - 0.3 * t)) > 0 { 2 } else { 1 }],
    ["a front by 1 / u", |x, t| if 1 / (x - 3.01 - 0.2 * t) > 0 { 2 } else { 1 }, |x, t| if x > 3.01 + 0.2 * t { 2 } else { 1 }],
    ["a front by u / abs(u)", |x, t| 1.5 + 0.5 * (x - 3.01 - 0.2 * t) / abs(x - 3.01 - 0.2 * t), |x, t| if x > 3.01 + 0.2 * t { 2 } else { 1 }],
    ["a surface by u / abs(u)", |x| 6.5 + 5.5 * (x - 3.01) / abs(x - 3.01), |x| if x > 3.01 { 12 } else { 1 }],
    ["a moving sawtooth", |x, t| 2 + atan(tan(x - 0.3 * t)) / 2, |x, t| 2 + (mod(x - 0.3 * t + pi / 2, pi) - pi / 2) / 2],
];
for entry in pairs {
    let runs = [entry[1], entry[2]].map(|eps| {
        let sim = solver(grid(#{ x: [0, 2 * pi], cells: 128 }), medium(#{ eps: eps }), #{ reconstruction: "upwind5" });
        sim.add(pulse(#{ center: 2.4, width: 0.4 }));
        sim.run_until(1);
        sim
    });
    check::holds(`${entry[0]}: the same ${runs[1].steps} steps`, runs[0].steps == runs[1].steps);
    check::below("  and the same field", runs[0].field("Hz").error(runs[1]).max, 1e-7);
}

// What only looks as if it might jump keeps the order of a smooth medium: its cells are not averaged.
let smooth = [|x, y| 2 + cos(3 * atan2(y, x)) * (x^2 + y^2), |x, y| 2 + sin(9 * x - 1) / (9 * x - 1), |x, y| 1 + 1 / (1 + tan(x + y)^2)];
for eps in smooth {
    let sim = solver(grid(#{ x: [-1, 0.9], y: [-1, 0.9], cells: 16 }), medium(#{ eps: eps }));
    sim.add(pulse(#{ Ez: 1 }));
    check::below("a smooth formula is sampled at the centres", sim.field("Dz").error(eps).max, 1e-12);
}
