// One-way pulses and sources in birefringent media: each mode has its own index and impedance.
import "../check" as check;

let line = |length, walls| grid(#{ x: [0, length], resolution: 16, boundary: walls });
let behind = |sim, end| max(["Ex", "Ey", "Ez"].map(|name| sim.field(name).slice(#{ x: [0, end] }).norm(inf)));

let sim = solver(line(40, "pec"), medium(#{ eps: [1, 1, 4] }));
sim.add(pulse(#{ center: 20, width: 1, polarization: [0, 1, 1] }));
sim.run_until(10);
check::near("two axes: Ey at the speed 1", sim.field("Ey").at(30), sqrt(0.5), 1e-4);
check::near("  Ez at the speed 1/2", sim.field("Ez").at(25), sqrt(0.5), 1e-4);
check::below("  behind", behind(sim, 19), 1e-6);

// An optic axis in the plane of travel: n² = eps_yy − eps_xy²/eps_xx = 4, and Dx = 0.
let sim = solver(line(30, "pec"), medium(#{ eps: [[2, 1, 0], [1, 4.5, 0], [0, 0, 1]] }));
sim.add(pulse(#{ center: 15, width: 1 }));
sim.run_until(10);
check::near("tilted axis: Ey", sim.field("Ey").at(20), 1, 1e-4);
check::near("  Ex", sim.field("Ex").at(20), -0.5, 1e-4);
check::below("  Dx", sim.field("Dx").norm(inf), 1e-12);

let eps = [[2, 0.3, 0.4], [0.3, 3, 0.8], [0.4, 0.8, 1.5]];
let mu = [[1.5, 0.2, -0.3], [0.2, 1, 0.4], [-0.3, 0.4, 2]];
for form in ["conservative", "nonconservative"] {
    let sim = solver(line(30, "pec"), medium(#{ eps: eps, mu: mu }), #{ form: form });
    sim.add(pulse(#{ center: 15, width: 1, polarization: [0, 3, 4] }));
    check::near(`full tensors, ${form}: Ez at first`, sim.field("Ez").at(15), 0.8, 1e-4);
    sim.run_until(12);
    check::below("  behind", behind(sim, 15), 1e-5);
}

for poles in [[], [lorentz(#{ w0: 5, gamma: 0.1, delta_eps: 1 })]] {
    let sim = solver(line(8, "pml"), medium(#{ eps: eps, mu: mu, poles: poles }), #{ reconstruction: "upwind7" });
    sim.add(wave_source(#{ at: 6, direction: "-x", signal: gaussian_signal(#{ omega: 1.5, width: 2 }) }));
    let probes = [5, 7.8].map(|x| sim.add(probe(#{ at: x, fields: ["Ey", "Ez"] })));
    sim.run_until(18);
    check::above(`a source in full tensors with ${poles.len()} poles: ahead`, probes[0].field("Ey").norm(inf), 0.6);
    check::below("  behind", max(["Ey", "Ez"].map(|name| probes[1].field(name).norm(inf))), 3e-4);
}

// At 45 degrees the indices are 1 for E along z, and for E in the plane 2, from 1/n² = (1/3 + 1/6)/2.
let square = grid(#{ x: [0, 1], y: [0, 1], cells: 24, boundary: "periodic" });
let sim = solver(square, medium(#{ eps: [3, 6, 1] }), #{ reconstruction: "upwind7", cfl: 1 });
sim.add(plane_wave(#{ wavelength: sqrt(0.5), direction: [1, 1], polarization: [-1, 1, sqrt(2)] }));
sim.run_until(0.6);
let wave = |size, index| |x, y| size * cos(2 * pi * (x + y - 0.6 * sqrt(2) / index));
for row in [["Ez", wave(sqrt(0.5), 1)], ["Ex", wave(-2 / 3, 2)], ["Ey", wave(1 / 3, 2)]] {
    check::below(`a slanted pulse: ${row[0]}`, (sim.field(row[0]) - sample(row[1], sim.field(row[0]))).norm(inf), 1e-4);
}

let strip = grid(#{ x: [0, 3], y: [0, 2 * sqrt(2)], cells: [48, 24], boundary: #{ x: "pml", y: "periodic" } });
let sim = solver(strip, medium(#{ eps: [3, 6, 1] }), #{ reconstruction: "upwind7" });
sim.add(wave_source(#{ at: 1.5, direction: [1, 1], polarization: [-1, 1, sqrt(2)], signal: continuous_wave(#{ frequency: 0.5, rise: 20 }) }));
let seen = sim.add(fourier(#{ frequency: 0.5, during: [32, 36], fields: ["Ey", "Ez"] }));
sim.run_until(36);
for row in [["Ez", sqrt(0.5)], ["Ey", 1 / 3]] {
    check::near(`a slanted source: ${row[0]}`, seen.field(row[0]).at(2.7, 1), row[1], 3e-3);
    check::below("  behind", seen.field(row[0]).at(0.3, 1), 3e-3);
}
