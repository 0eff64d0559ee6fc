// The non-conservative form keeps ∫D dx only if its steps resolve the modulation of every film.
import "../check" as check;

fn bell(u) { exp(-u^2) }

let abrupt = temporal_switch(#{ time: 3, after: 4, rise: 0.001 });
let films = [
    ["a switch in a film", regions(1, [[box(#{ x: [5, 5.125] }), abrupt]])],
    ["a switch in a film thinner than a cell", regions(1, [[box(#{ x: [5.001, 5.011] }), abrupt]])],
    ["a switch in a smooth film", |x, t| 1 + (abrupt(t) - 1) * bell((x - 5.01) / 0.05)],
    ["a switch in a narrow bump that moves", |x, t| 1 + (abrupt(t) - 1) * bell((x - 4.7 - 0.1 * t) / 0.15)],
    ["a fast film on a substrate", |x, t| if x < 5 { 1 } else if x < 5.03125 { 3 + 1.5 * sin(100 * t) } else { 6 }],
    ["a fast smooth film on a substrate", |x, t| 3.5 + 2.5 * tanh((x - 5.02) / 0.03) + 1.5 * bell((x - 5.02) / 0.03) * sin(100 * t)],
    ["a flash in a film on a substrate", |x, t| if x < 5 { 1 } else if x < 5.03 { 2 + 3 * bell((t - 2.51) / 0.002) } else { 6 }],
];
for entry in films {
    let sim = solver(grid(#{ x: [0, 8], resolution: 32, boundary: "periodic" }), medium(#{ eps: entry[1] }), #{ form: "nonconservative" });
    sim.add(pulse(#{ center: 2.2, width: 0.5 }));
    let before = sim.field("Dy").integral();
    sim.run_until(3.3);
    check::relative(`${entry[0]} (${sim.steps} steps)`, sim.field("Dy").integral(), before, 1e-4);
}

// A spot whose profile is a product, in 2D.
let spot = |x, y, t| 1 + (abrupt(t + 2.6) - 1) * bell((x - 1.3) / 0.05) * bell((y - 0.7) / 0.05);
let sim = solver(grid(#{ x: [0, 2], y: [0, 2], cells: 40, boundary: "periodic" }), medium(#{ eps: spot }), #{ form: "nonconservative" });
sim.add(pulse(#{ Ez: 1 }));
sim.run_until(0.5);
check::relative("a switch in a spot", sim.field("Dz").integral(), 4, 1e-6);
