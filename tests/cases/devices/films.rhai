// Poles, tensors and nonlinear laws at surfaces that cut cells.
import "../check" as check;

// Complex numbers, as [re, im].
fn times(a, b) { [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]] }
fn over(a, b) { times(a, [b[0], -b[1]]).map(|part| part / (b[0]^2 + b[1]^2)) }
fn root(a) { let size = hypot(a[0], a[1]); [sqrt((size + a[0]) / 2), sqrt((size - a[0]) / 2)] }

// Airy's |t|² for a passive film in vacuum, p-polarised.
fn transmitted(eps, omega, thickness, angle) {
    let k = root([eps[0] - sin(angle)^2, eps[1]]);
    let y = over(k, times(eps, [cos(angle), 0]));
    let r = over([1 - y[0], -y[1]], [1 + y[0], y[1]]);
    let turn = [cos(omega * thickness * k[0]), sin(omega * thickness * k[0])].map(|part| part * exp(-omega * thickness * k[1]));
    let square = times(r, r);
    let echo = times(square, times(turn, turn));
    let t = over(times([1 - square[0], -square[1]], turn), [1 - echo[0], -echo[1]]);
    t[0]^2 + t[1]^2
}

// A Drude film near eps = 0, at 60°.
let omega = 2 * pi;
for row in [[1, 0.1, 0], [1, 0.1, 0.37], [3.9, 0.1, 0.37], [3.9, 0.107, 0.8], [3.9, 0.01, 0.3]] {
    let wp = omega * sqrt(row[0]);
    let low = 1 + row[2] / 40;
    let film = box(#{ x: [low, low + row[1]] });
    let ito = medium(#{ eps: regions(1, [[film, row[0]]]), poles: [drude(#{ wp: regions(0, [[film, wp]]), gamma: 0.6 })] });
    let sim = solver(grid(#{ x: [0, 2], y: [0, 1 / sin(pi / 3)], cells: [80, 12], boundary: #{ x: "pml", y: "periodic" } }), ito);
    sim.add(wave_source(#{ at: #{ x: 0.4 }, direction: [0.5, sin(pi / 3)], signal: continuous_wave(#{ frequency: 1, rise: 15 }) }));
    let seen = sim.add(fourier(#{ at: [1.7, 0.5], frequency: 1, fields: ["Hz"], during: [40, 50] }));
    sim.run_until(50);
    let eps = [row[0] - wp^2 / (omega^2 + 0.36), wp^2 * 0.6 / omega / (omega^2 + 0.36)];
    check::relative(`a film of ${row[1]} with eps = ${row[0]}: T`, seen.field("Hz")^2, transmitted(eps, omega, row[1], pi / 3), 0.01);
}

// A pole's frequency counts only where the pole is.
let inside = |value| |x| if x > 4.01 && x < 4.61 { value } else { 0 };
let line = grid(#{ x: [0, 8], resolution: 32, boundary: "pml" });
let shares = |material, options| {
    let sim = solver(line, medium(material), options);
    sim.add(wave_source(#{ at: 1, signal: gaussian_signal(#{ frequency: 0.5, width: 3 }) }));
    sim.spectra(#{ reflection: 2, transmission: 7, frequency: 0.5, to: 1e-8 })
};
let glass = [1 + 36 * (36 - pi^2) / ((36 - pi^2)^2 + 0.01 * pi^2), 3.6 * pi / ((36 - pi^2)^2 + 0.01 * pi^2)];
for options in [#{}, #{ reconstruction: "upwind7" }] {
    let found = shares(#{ poles: [lorentz(#{ w0: inside(6), gamma: 0.1, delta_eps: inside(1) })] }, options);
    check::near("a Lorentz slab: T", found.T, transmitted(glass, pi, 0.6, 0), 3e-4);

    // Along x, this crystal is glass of eps = 3 − 1.5²/3.
    let slab = |a, b| |x| if x > 4.01 && x < 4.61 { a } else { b };
    let tilted = [[slab(3, 1), slab(1.5, 0), 0], [slab(1.5, 0), slab(3, 1), 0], [0, 0, 1]];
    check::near("a tilted crystal: T", shares(#{ eps: tilted }, options).T, transmitted([2.25, 0], pi, 0.6, 0), if options == #{} { 3e-5 } else { 1e-4 });
}

// A thin nonlinear film is the same however its law is written. The last is no polynomial, to the compiler.
let film = |x| x > 15.01 && x < 15.02;
let peaks = [
    #{ chi3: |x| if film(x) { 2 } else { 0 } },
    #{ D: |E, x| if film(x) { E + 2 * E^3 } else { E } },
    #{ D: |E, x| if film(x) { E + 2 * E^3 / (1 + 1e-9 * E^2) } else { E } },
].map(|law| {
    let sim = solver(grid(#{ x: [0, 30], resolution: 16 }), medium(law));
    sim.add(pulse(#{ center: 10, width: 1.5 }));
    sim.run_until(10);
    sim.field("backward").norm(inf)
});
check::relative("Kerr's law as a closure", peaks[1], peaks[0], 1e-9);
check::relative("  and as a free law", peaks[2], peaks[0], 1e-4);
// To first order, the film sends back d χ³ ∂(E³)/∂t / 2.
check::relative("  against the first order", peaks[0], 0.01 * sqrt(6) / 1.5 * exp(-0.5), 0.04);

// A gap between two metals carries a backward wave into the PML.
for options in [#{}, #{ method: "wave" }] {
    let metal = drude(#{ wp: |y| if abs(y) > 0.1 { 9 } else { 0 } });
    let sim = solver(grid(#{ x: [0, 1], y: [-0.4, 0.4], resolution: 25, boundary: #{ x: "pml" } }), medium(#{ poles: [metal] }), options);
    sim.add(source(#{ at: [0.5, 0], Jy: gaussian_signal(#{ frequency: 1.1, width: 2 }) }));
    let energies = [20, 40, 60].map(|end| { sim.run_until(end); sim.energy() });
    check::holds(`the energy in a metal gap falls, ${sim.method}`, energies[2] < energies[1] && energies[1] < energies[0]);
}
