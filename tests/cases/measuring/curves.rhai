// Curves with jumps, with uneven points and at zero frequency; orders of convergence and bands.
import "../check" as check;

// In a uniform medium with jumps, D and B of one wavenumber follow from rotations.
for cells in [32, 128] {
    let sim = check::ring(cells, #{ eps: |t| if t % 0.2 < 0.1 { 2.5 } else { 1.5 } }, #{});
    let seen = sim.add(probe(#{ at: 0.25, fields: ["Ey", "Dy", "eps"] }));
    sim.run_until(1.95);
    let e = seen.field("E");
    let times = linspace(0.003, 1.943, 195);
    let misfit = times.map(|t| abs(e.at(t) * if t % 0.2 < 0.1 { 2.5 } else { 1.5 } - seen.field("D").at(t)));
    check::below(`E = D/eps between jumps, ${cells} cells`, max(misfit), 1e-9);
    check::below("  its peak", e.peak() / e.max(), 1.03);
    check::near("  the integral of eps", seen.field("eps").integral(), 2.5 + 1.5 * 0.95, 1e-9);
    check::below("  its slope", seen.field("eps").derivative().norm(inf), 1e-9);
}
for by_hand in [false, true] {
    let sim = check::ring(64, #{ eps: |t| if t < 5 || by_hand { 1 } else { 9 } }, #{});
    let seen = sim.add(probe(#{ at: 0.5 }));
    sim.run_until(5);
    if by_hand { sim.set_medium(medium(#{ eps: 9 })); }
    sim.run_until(10);
    let eps = seen.field("eps");
    check::near("the mean over uneven steps", eps.mean(), 5, 1e-9);
    check::holds("  each side of the jump", [4.9999, 5, 5.0001].map(|t| eps.at(t)) == [1.0, 9.0, 9.0] && eps.slice(#{ t: [5, 10] }).min() == 9);
    check::near("  E just before it", seen.field("Ey").at(4.99), sin(2 * pi * (0.5 - 4.99)), 1e-3);
}
check::near("the mean of even points", series([1, 2, 3], [1, 5, 3]).mean(), 3, 1e-14);

let powers = [1, 2, 5, 10, 20, 50, 100];
let curve = series(powers, powers.map(|x| x / (1 + x)));
check::near("a sparse series", curve.at(75), 75 / 76, 1e-3);
check::holds("  its peak", curve.peak() == 100 / 101 && curve.argmax() == 100);
check::below("  everywhere", max(linspace(1, 100, 397).map(|x| abs(curve.at(x) - x / (1 + x)))), 0.02);
check::holds("  it rises", curve.derivative().min() > 0);
let hill = series(powers, powers.map(|x| x / (100 + x^2)));
check::below("a sparse series with a top", max(linspace(1, 100, 397).map(|x| abs(hill.at(x) - x / (100 + x^2)))), 0.003);
let dense = linspace(0, 1, 60).map(|u| u + u^2);
check::near("a dense uneven series", series(dense, dense.map(|x| sin(3 * x))).argmax(), pi / 6, 1e-9);
check::near("a parabola", series([1, 2, 4], [1, 4, 16]).at(3), 9, 1e-12);

let sim = solver(grid(#{ x: [0, 1], cells: 16, boundary: "periodic" }), medium(#{}));
sim.add([pulse(#{ Ey: 1, Hz: 1 }), plane_wave(#{ wavelength: 1, amplitude: 0.5 })]);
let amplitude = sim.add(fourier(#{ at: 0.5, frequency: [0, 1], during: [0, 4] }));
let power = sim.add(flux(#{ at: 0.5, frequency: [0, 1], during: [0, 4] }));
sim.run_until(4);
check::below("a static field and a wave: amplitudes", abs(amplitude.field("Ey")[0] - 1) + abs(amplitude.field("Ey")[1] - 0.5), 0.01);
check::below("  powers", abs(power.field("spectrum")[0] - 1) + abs(power.field("spectrum")[1] - 0.125), 0.01);
let sonogram = sample(|t| 1 + 0.5 * sin(5 * t), #{ t: [0, 40] }).spectrogram(10);
check::below("  spectrogram", abs(sonogram.at(0, 20) - 1) + abs(sonogram.at(5, 20) - 0.5) + abs(sonogram.max() - 1), 0.01);

for list in [[200, 400, 800], [200, 400, 600, 800, 1000], [1000, 2000, 3000], [100, 200, 500, 1000]] {
    let study = convergence(list, |cells| sample(|x| x * (1 + (50 / cells)^3), #{ x: [0, 1], points: 9 }));
    check::below(`the order from ${list}`, max((study.orders + [study.order]).map(|order| abs(order - 3))), 1e-6);
}

// A wave decays at sigma/2 and turns at √(k² − sigma²/4); below k = sigma/2 it only decays.
for sigma in [1, 100, 5000] {
    let diagram = bands(medium(#{ sigma: sigma }), #{ period: 1, k: [0.3 * sigma, 3 * sigma] });
    check::near(`bands with sigma = ${sigma}: omega`, diagram.omega[1], acos(cos(sqrt(8.75) * sigma)), 1e-8);
    check::below("  growth", abs(diagram.growth[1] / sigma + 0.5) + abs(diagram.growth[0] / sigma + 0.1), 1e-10);
}
let eps = |t| 2 + cos(2 * pi * t);
let lossless = bands(medium(#{ eps: eps }), #{ period: 1, k: [2, 4.2] });
let lossy = bands(medium(#{ eps: eps, sigma: |t| 80 * eps(t), sigma_m: 80 }), #{ period: 1, k: [2, 4.2] });
check::below("matched loss only shifts the growth", (lossy.growth - lossless.growth + 80).norm(inf) + (lossy.omega - lossless.omega).norm(inf), 1e-8);
let columns = [[1, 0], [0, 1]].map(|y| check::integrate(|t, y| [4.2 * y[1], -4.2 * y[0] / eps(t)], y, 0, 1, 400));
check::near("  in a gap", lossless.growth[1], acosh(abs(columns[0][0] + columns[1][1]) / 2), 1e-7);
