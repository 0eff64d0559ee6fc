// Flashes far shorter than a step, wherever they fall in it. A uniform current J changes D by −∫J dt.
import "../check" as check;

fn bell(u) { exp(-u^2) }
fn ring(material, options) { solver(grid(#{ x: [0, 4], cells: 64, boundary: "periodic" }), medium(material), options) }

for when in [5, 5.013, 5.04, 5.07] {
    let sim = ring(#{}, #{});
    sim.add(source(#{ Jy: |t| 250 * bell((t - when) / 0.002) }));
    sim.run_until(10);
    check::near(`a flash of current at ${when} (${sim.steps} steps)`, sim.field("Ey").mean(), -0.5 * sqrt(pi), 1e-4);
}

let currents = [
    ["in a sheet", #{ at: 1.03, Jy: |t| 250 * bell((t - 1.04) / 0.002) }, 0.5 * sqrt(pi)],
    ["in a film between two centres", #{ Jy: |x, t| if x > 2 && x < 2.001 { 250 * bell((t - 1.04) / 0.002) } else { 0 } }, 5e-4 * sqrt(pi)],
    ["beside a strong ramp", #{ Jy: |t| 10 * t + bell((t - 1.04) / 0.02) }, 4 * (20 + 0.02 * sqrt(pi))],
    ["in a train", #{ Jy: |t| bell((mod(t, 0.25) - 0.11) / 0.001) }, 4 * 8 * 0.001 * sqrt(pi)],
];
for entry in currents {
    let sim = ring(#{}, #{});
    sim.add(source(entry[1]));
    sim.run_until(2);
    check::relative(`${entry[0]} (${sim.steps} steps)`, -sim.field("Dy").integral(), entry[2], 3e-4);
}

// Every step of a steady oscillation is as rough as is allowed, and the errors add up.
let sim = ring(#{}, #{});
sim.add(source(#{ Jy: |t| 300 * sin(300 * t) }));
sim.run_until(2);
check::relative(`a fast sine (${sim.steps} steps)`, -sim.field("Dy").integral(), 4 * (1 - cos(600)), 1e-3);

// A sheet of conductance G(t) in a uniform E = 1 takes ∫G E dt from ∫D dx, and screens a little of its own field.
let sheets = [
    ["alone", |x, t| if x > 2 && x < 2.001 { 100 * bell((t - 1.04) / 0.003) } else { 0 }],
    ["with a tilted front", |x, t| if x > 2 && x < 2.001 { 100 * bell((t - 0.04 - x / 2) / 0.003) } else { 0 }],
    ["on the move", |x, t| if abs(x - 2 - 0.1 * t) < 0.0005 { 100 * bell((t - 1.04) / 0.003) } else { 0 }],
];
for entry in sheets {
    let taken = [#{}, #{ max_dt: 0.001 }].map(|options| {
        let sim = ring(#{ sigma: entry[1] }, options);
        sim.add(pulse(#{ Ey: 1 }));
        sim.run_until(1.2);
        4 - sim.field("Dy").integral()
    });
    check::relative(`a flash in a sheet, ${entry[0]}`, taken[0], 3e-4 * sqrt(pi), 0.03);
    check::relative("  against short steps", taken[0], taken[1], 2e-3);
}

// A signal that the grid resolves costs no steps.
let steps = [|t| 1, gaussian_signal(#{ frequency: 1, width: 2 }), continuous_wave(#{ frequency: 1 })].map(|signal| {
    let sim = solver(grid(#{ x: [0, 4], resolution: 16, boundary: "pml" }), medium(#{}));
    sim.add(wave_source(#{ at: 1, signal: signal }));
    sim.run_until(30);
    sim.steps
});
check::below("steps with a resolved signal, over those with a constant one", max(steps) / steps[0], 1.05);
