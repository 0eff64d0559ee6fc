// Focused beams: the field on the plane of the waist, and what leaves the wrong way.
import "../check" as check;

// A Gaussian of the waist w without its evanescent part, in 2D: at a distance r from the axis, and z beyond the waist.
fn beam(k, w, r, z) {
    let wave = |angle| cos(angle) * exp(-(k * w * sin(angle) / 2)^2) * exp(1j * k * (r * sin(angle) + z * cos(angle)));
    check::upto(200).map(|i| wave(pi * ((i + 0.5) / 200 - 0.5))).mean() * sqrt(pi) * k * w / 2
}
// The transform of `gaussian_signal` with its usual delay.
fn spectrum(f, width) {
    0.5j * sqrt(pi) * width * (exp(-(pi * width * (f - 1))^2) - exp(-(pi * width * (f + 1))^2)) * exp(10j * pi * f * width)
}
let flash = gaussian_signal(#{ frequency: 1, width: 1 });
let frequencies = [0.8, 1, 1.25];

for method in ["wave", "staggered"] {
    for name in ["z", "y"] {
        let g = grid(#{ x: [-2.5, 1], y: [-6, 6], resolution: 16, boundary: "pml" });
        let sim = solver(g, medium(#{}), #{ method: method });
        sim.add(beam_source(#{ at: -1.6, focus: [0, 0.2], waist: 0.8, polarization: name, signal: flash, delay: 3 }));
        let waist = sim.add(fourier(#{ at: 0, frequency: frequencies }));
        let gates = [-2.3, -0.5].map(|x| sim.add(flux(#{ at: x })));
        sim.run_until(16);
        let field = waist.complex("E" + name);
        let worst = 0;
        for f in frequencies {
            let sent = spectrum(f, 1) * exp(6j * pi * f);
            for y in linspace(-1, 1.5, 6) { worst = max(worst, abs(field.at(f, y) / sent - beam(2 * pi * f, 0.8, y - 0.2, 0))); }
        }
        check::below(`${method}, E along ${name}: a waist of 0.8 wavelengths`, worst, 6e-3);
        check::below("  the energy that leaves backward", abs(gates[0].field("energy")[-1] / gates[1].field("energy")[-1]), 5e-5);
    }
}

// Slanted, downward, steady and in glass.
let axis = [0.5, -sqrt(0.75)];
let sim = solver(grid(#{ x: [-4.5, 2], y: [-1.5, 2], resolution: 18, boundary: "pml" }), medium(#{ eps: 2.25 }), #{ method: "staggered" });
let steady = continuous_wave(#{ frequency: 1 });
sim.add(beam_source(#{ at: #{ y: 1.5 }, direction: axis, focus: [0, 0], waist: 0.8, polarization: "z", signal: steady, delay: 4 }));
let map = sim.add(fourier(#{ frequency: 1, during: [14, 17], fields: ["Ez"] }));
sim.run_until(17);
let misses = [[0, 0], [0.5, 0], [-0.4, 0.9], [0.6, -1], [1.3, -0.7]].map(|at| {
    let exact = 1j * beam(3 * pi, 0.8, at[1] * axis[0] - at[0] * axis[1], at[0] * axis[0] + at[1] * axis[1]);
    abs(map.complex("Ez").at(at[0], at[1]) - exact)
});
check::below("a steady beam at 30 degrees in glass", misses.max(), 2e-3);

// In 3D, E at the focus lacks only the evanescent share exp(−(kw/2)²), and has a part along the axis beside it.
let g = grid(#{ x: [-2.5, 2.5], y: [-2.5, 2.5], z: [-0.875, 0.5], resolution: 8, boundary: "pml", pml: 0.75 });
let sim = solver(g, medium(#{}), #{ method: "staggered" });
let signal = continuous_wave(#{ frequency: 1, rise: 3 });
sim.add(beam_source(#{ at: #{ z: -0.75 }, focus: [0, 0, 0], waist: 0.7, polarization: "x", signal: signal, delay: 1 }));
let waist = sim.add(fourier(#{ at: #{ z: 0 }, frequency: 1, during: [5.5, 7.5], fields: ["Ex", "Ey", "Ez"] }));
sim.run_until(7.5);
let half = 0.7 * pi;
let over_cone = |f| check::upto(200).map(|i| pi * (i + 0.5) / 400).map(|a| f(a) * sin(a) * exp(-(half * sin(a))^2)).mean() * pi * half^2;
let bessel_j1 = |x| check::upto(32).map(|i| pi * (i + 0.5) / 32).map(|u| cos(u - x * sin(u))).mean();
check::below("in 3D: E at the focus", abs(waist.complex("Ex").at(0, 0) - 1j * (1 - exp(-half^2))), 5e-3);
check::below("  across the axis", abs(waist.complex("Ex").at(0.3, 0.4) - 1j * over_cone(|a| cos(a) * bessel_j0(pi * sin(a)))), 5e-3);
check::below("  along it", abs(waist.complex("Ez").at(0.5, 0) - over_cone(|a| sin(a) * bessel_j1(pi * sin(a)))), 1e-2);
check::below("  and none of the other polarisation", waist.field("Ey").at(0.4, 0.4), 5e-3);
