// `scattering` on grids with k.
import "../check" as check;
import "modules/matching" as matching;

// A modulated slab at 40°, in s-polarised light. Harmonics −2 and −3 lie below the light line.
let k = 2 * pi * sin(degrees(40));
let line = grid(#{ x: [0, 2], resolution: 60, boundary: "pml", k: #{ y: k } });
let slab = medium(#{ eps: |x, t| if x > 0.613 && x < 1.313 { 4 + 0.8 * cos(2 * pi * t / 4) } else { 1 } });
let planes = #{ from: 0.3, to: 1.7 };
let found = solver(line, slab).scattering(planes + #{ frequency: 1, period: 4, tolerance: 1e-5, polarization: "s" });
let exact = matching::slab(1, 4, 4, 0.8, 0.7, [1, 1], k, 7);
let misses = [-3, -2, -1, 0, 1, 2, 3].map(|n| {
    let t = exact.t[n + 7] * exp(1j * (0.313 * exact.kx[0][7] + 0.387 * exact.kx[1][n + 7]));
    max([abs(found.R.at(n) - exact.R[n + 7]), abs(found.T.at(n) - exact.T[n + 7]), abs(found.t.at(n) - t) / 3])
});
check::below("a modulated slab at 40°", max(misses), 1e-4);

// Fresnel's formulas, with k between y and z.
let conical = grid(#{ x: [0, 2], resolution: 40, boundary: "pml", k: #{ y: 0.6 * k, z: 0.8 * k } });
let glass = solver(conical, medium(#{ eps: |x| if x > 1.004 { 2.25 } else { 1 } }));
for polarization in ["s", "p"] {
    let found = glass.scattering(planes + #{ frequency: linspace(0.8, 1.2, 9), polarization: polarization });
    let misses = linspace(0.8, 1.2, 9).map(|f, i| {
        let Y = [1, 2.25].map(|eps| sqrt(eps - (k / (2 * pi * f))^2) / if polarization == "p" { eps } else { 1 });
        let R = ((Y[0] - Y[1]) / (Y[0] + Y[1]))^2;
        max(abs(found.R[i][0] - R), abs(found.T[i][0] - 1 + R))
    });
    check::below(`glass in ${polarization}-polarised light`, max(misses), 1e-4);
}

// A sheet with σ = 1 + 0.8 cos Ky, whose order 1 leaves at 60°.
let cell = grid(#{ x: [0, 1], y: [0, 1.5], cells: [20, 12], boundary: #{ x: "pml", y: "periodic" }, k: #{ y: 0.4 * pi } });
let wavy = medium(#{ sheets: [sheet(#{ at: 0.51, sigma: |y| 1 + 0.8 * cos(2 * pi * y / 1.5) })] });
let found = solver(cell, wavy).scattering(#{ from: 0.1, to: 0.9, frequency: 1, tolerance: 1e-4, orders: 1, polarization: "z" });
let exact = matching::wavy_sheet(|m| sqrt(1 - (0.2 + m / 1.5)^2 + 0j));
check::below("a grating's orders", max([-1, 0, 1].map(|m| abs(found.T.at(0, m) - exact[m + 1]))), 1e-4);
