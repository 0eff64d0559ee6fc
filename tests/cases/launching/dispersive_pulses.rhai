// A one-way pulse in media with loss and poles is a sum of their forward modes, with the poles' variables in step.
import "../check" as check;

// For k = 2π a mode is exp(−rate t) cos(kx − ωt).
let k = 2 * pi;
let polariton = |w0, delta, sign| {
    let sum = k^2 + w0^2 * (1 + delta);
    sqrt((sum + sign * sqrt(sum^2 - 4 * (k * w0)^2)) / 2)
};
// With Debye's pole the roots are those of a cubic. These parameters put two at s = −0.25 ± 4i.
let debye_tau = 0.5 * k^2 / 16.0625 / (k^2 - 16.0625);
let debye_delta = debye_tau * (0.5 + k^2 / (16.0625 * debye_tau)) - 1;
let ring = grid(#{ x: [0, 1], cells: 32, boundary: "periodic" });
for row in [
    ["conduction", #{ sigma: 2 }, sqrt(k^2 - 1), 1],
    ["both losses", #{ sigma: 1, sigma_m: 3 }, sqrt(k^2 - 1), 2],
    ["a plasma", #{ poles: [drude(#{ wp: 10 })] }, sqrt(k^2 + 100), 0],
    ["the same in two halves", #{ poles: [drude(#{ wp: sqrt(50) }), drude(#{ wp: sqrt(50) })] }, sqrt(k^2 + 100), 0],
    ["below a resonance", #{ poles: [lorentz(#{ w0: 20, delta_eps: 2 })] }, polariton(20, 2, -1), 0],
    ["above one", #{ poles: [lorentz(#{ w0: 2, delta_eps: 2 })] }, polariton(2, 2, 1), 0],
    ["Debye", #{ poles: [debye(#{ tau: debye_tau, delta_eps: debye_delta })] }, 4, 0.25],
] {
    for options in [#{}, #{ form: "nonconservative" }] {
        let sim = solver(ring, medium(row[1]), options + #{ reconstruction: "upwind9", cfl: 0.7 });
        sim.add(plane_wave(#{ wavelength: 1 }));
        sim.run_until(0.7);
        let exact = sample(|x| exp(-0.7 * row[3]) * cos(k * x - 0.7 * row[2]), sim.field("Ey"));
        check::below(`a plane wave, ${row[0]}`, (sim.field("Ey") - exact).norm(inf), 1e-5);
    }
}

let square = grid(#{ x: [0, 1e-6], y: [0, 1e-6], cells: 24, boundary: "periodic", units: "si" });
let sim = solver(square, medium(#{ poles: [drude(#{ wp: 2e15 })] }), #{ reconstruction: "upwind9", cfl: 1 });
sim.add(plane_wave(#{ wavelength: 1e-6 / sqrt(2), direction: [-1, 1], polarization: "z" }));
sim.run_until(2e-15);
let exact = sample(|x, y| cos(k * (y - x) / 1e-6 - 2e-15 * sqrt(2 * (k * c0 / 1e-6)^2 + 4e30)), sim.field("Ez"));
check::below("a slanted plane wave in SI", (sim.field("Ez") - exact).norm(inf), 1e-5);

let line = grid(#{ x: [0, 40], resolution: 12, boundary: "pml" });
let glass = lorentz(#{ w0: 12, gamma: 0.1, delta_eps: 2 });
for row in [
    ["no carrier, in glass", #{ poles: [glass] }, #{}, 1e-5],
    ["a packet, in all at once", #{ sigma: 0.05, poles: [glass, drude(#{ wp: 1, gamma: 0.05 }), debye(#{ tau: 2, delta_eps: 0.1 })] }, #{ wavelength: 1.5 }, 1e-4],
    ["in a tilted crystal", #{ eps: [[2, 1, 0], [1, 3, 0], [0, 0, 1]], poles: [glass] }, #{ polarization: [0, 1, 1] }, 1e-5],
    ["in one whose modes turn with the frequency", #{ eps: [[2, 0.3, 0.4], [0.3, 3, 0.8], [0.4, 0.8, 1.5]], mu: [1, 1, 2], poles: [glass] }, #{}, 1e-5],
    ["in a graded plasma", #{ poles: [drude(#{ wp: |x| 0.1 * x })] }, #{ wavelength: 1.5 }, 3e-3],
    ["in glass, beside a metal", #{ poles: [glass, drude(#{ wp: |x| if x < 8 { 9 } else { 0 } })] }, #{}, 1e-5],
] {
    let sim = solver(line, medium(row[1]), #{ reconstruction: "upwind9" });
    sim.add(pulse(#{ center: 20, width: 1.5 } + row[2]));
    sim.run_until(12);
    check::below(`${row[0]}: behind`, sim.field("Ey").slice(#{ x: [0, 18] }).norm(inf), row[3]);
}

// The longest waves do not travel in a conductor. Matching them would fill the grid with H.
let sim = solver(line, medium(#{ sigma: 0.1 }));
sim.add(pulse(#{ center: 10, width: 0.5 }));
check::below("no carrier, in a conductor: H far from the pulse", sim.field("Hz").slice(#{ x: [20, 40] }).norm(inf), 1e-4);
