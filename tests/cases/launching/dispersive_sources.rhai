// A one-way source in media with loss and poles: nothing goes back, at any frequency of its signal.
import "../check" as check;

let line = grid(#{ x: [0, 4], resolution: 24, boundary: "pml" });
let options = #{ reconstruction: "upwind7" };

let sim = solver(line, medium(#{ poles: [lorentz(#{ w0: 20, delta_eps: 2 })] }), options);
sim.add(wave_source(#{ at: 2, signal: continuous_wave(#{ frequency: 0.5 }) }));
// The filtered signal is tabulated in pieces, and this time lies beyond the first.
let seen = sim.add(fourier(#{ frequency: 0.5, during: [80, 90] }));
sim.run_until(90);
check::near("a steady wave below a resonance: ahead", seen.field("Ey").at(3.5), 1, 1e-4);
check::below("  behind", seen.field("Ey").at(0.3), 1e-4);

let all = [drude(#{ wp: 1, gamma: 0.2 }), lorentz(#{ w0: 6, gamma: 1, delta_eps: 0.5 }), debye(#{ tau: 0.4, delta_eps: 1 })];
for row in [
    ["conduction", #{ sigma: 1 }],
    ["magnetic loss", #{ eps: 2, sigma_m: 1 }],
    ["gain", #{ sigma: -0.1 }],
    ["a plasma with its edge in the band", #{ poles: [drude(#{ wp: 2 })] }],
    ["Debye", #{ poles: [debye(#{ tau: 0.5, delta_eps: 3 })] }],
    ["all of them", #{ eps: 2, mu: 1.5, sigma: 0.2, sigma_m: 0.1, poles: all }],
] {
    let sim = solver(line, medium(row[1]), options);
    sim.add(wave_source(#{ at: 2, signal: gaussian_signal(#{ omega: 2, width: 1.2 }) }));
    let probes = [0.3, 3].map(|x| sim.add(probe(#{ at: x })));
    sim.run_until(12);
    check::below(`a single cycle, ${row[0]}: behind over ahead`, probes[0].field("Ey").norm(inf) / probes[1].field("Ey").norm(inf), 5e-4);
}

// Ahead, each frequency is the signal's times exp(−ω Im n d/c), with n² = 1 + i for σ = ε₀ω.
let omega = 2 * pi * 1e9;
let sim = solver(grid(#{ x: [0, 0.6], cells: 96, boundary: "pml", units: "si" }), medium(#{ sigma: eps0 * omega }), options);
sim.add(wave_source(#{ at: 0.3, signal: continuous_wave(#{ omega: omega }) }));
let seen = sim.add(fourier(#{ omega: omega, during: [10e-9, 12e-9] }));
sim.run_until(12e-9);
check::relative("a conductor in SI: ahead", seen.field("Ey").at(0.5), exp(-omega / c0 * 0.2 * 2^0.25 * sin(pi / 8)), 1e-3);
check::below("  behind", seen.field("Ey").at(0.05), 1e-4);

// At the carrier n = 2, so one period fits the strip at the sine 0.8.
let glass = medium(#{ poles: [lorentz(#{ w0: 4 * pi, delta_eps: 3 * 15 / 16 })] });
let strip = grid(#{ x: [0, 3], y: [0, 1.25], cells: [48, 16], boundary: #{ x: "pml", y: "periodic" } });
for row in [["s", "z", "Ez", 1, false], ["p", [-0.8, 0.6], "Ey", 0.6, false], ["s, with a signal of y too", "z", "Ez", 1, true]] {
    let sim = solver(strip, glass, options);
    let steady = continuous_wave(#{ omega: pi, rise: 40 });
    let signal = if row[4] { |y, t| steady(t + 1e-9 * y) } else { steady };
    sim.add(wave_source(#{ at: 1.5, direction: [0.6, 0.8], polarization: row[1], signal: signal }));
    let seen = sim.add(fourier(#{ omega: pi, during: [50, 54], fields: [row[2]] }));
    sim.run_until(54);
    check::near(`a slanted wave, ${row[0]}: ahead`, seen.field(row[2]).at(2.7, 1), row[3], 3e-3);
    check::below("  behind", seen.field(row[2]).at(0.3, 1), 3e-3);
}

// Without the nonlinear part of H, about χ³E³/4 = 2e-3 would go back.
let sim = solver(grid(#{ x: [0, 9], resolution: 24, boundary: "pml" }), medium(#{ chi3: 0.02 }), options);
sim.add(wave_source(#{ at: 2, signal: gaussian_signal(#{ omega: 2, width: 1.2 }) }));
let behind = sim.add(probe(#{ at: 0.3 }));
sim.run_until(12);
check::below("a Kerr medium: behind", behind.field("Ey").norm(inf), 3e-4);
