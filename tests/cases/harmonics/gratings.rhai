// Diffraction orders of gratings, at rest and travelling.
import "../check" as check;
import "modules/matching" as matching;

let cell = grid(#{ x: [0, 2], y: [0, 1.5], cells: [36, 21], boundary: #{ x: "pml", y: "periodic" } });
let planes = #{ from: 0.3, to: 1.7, orders: 2, tolerance: 1e-4 };

let teeth = medium(#{ eps: |x, y| if x > 1.213 || (x > 0.77 && y > 0.31 && y < 0.93) { 2.25 } else { 1 } });
for polarization in ["y", "z"] {
    let found = solver(cell, teeth).scattering(planes + #{ frequency: 1, polarization: polarization });
    check::near(`the orders of glass teeth sum to 1, with E along ${polarization}`, found.R.sum() + found.T.sum(), 1, 1e-4);
    check::below("the second order is not reflected", abs(found.R.at(0, 2)) + abs(found.R.at(0, -2)), 1e-5);
    check::above("a share is diffracted", 1 - found.R.at(0, 0) - found.T.at(0, 0), 0.2);
}

// A sheet with σ = 1 + 0.8 cos(Ky − Ωt) couples the waves (ω + nΩ, nK), each with the admittance kₓ/ω.
let wavy = |pitch, rate| medium(#{ sheets: [sheet(#{ at: 1.01, sigma: |y, t| 1 + 0.8 * cos(2 * pi * (y / pitch - rate * t)) })] });
let found = solver(cell, wavy(1.5, 0.2)).scattering(planes + #{ frequency: 1, period: 5, harmonics: 2, polarization: "z" });
let exact = matching::wavy_sheet(|n| { let f = 1 + 0.2 * n + 1e-12j; 1j * sqrt((n / 1.5)^2 - f^2) / f });
check::below("a travelling grating's powers", max([-1, 0, 1].map(|n| abs(found.T.at(n, n) - exact[n + 1]))), 1e-4);
check::below("each harmonic leaves in its own order", abs(found.T.sum() - sum([-2, -1, 0, 1, 2].map(|n| found.T.at(n, n)))), 1e-8);

// At rest, with first orders that leave at 78°. A PML of the usual thickness would return a hundredth of them.
let narrow = grid(#{ x: [0.6, 1.4], y: [0, 1], cells: [20, 10], boundary: #{ x: "pml", y: "periodic" } });
let found = solver(narrow, wavy(1, 0)).scattering(#{ from: 0.7, to: 1.3, frequency: 1.022, tolerance: 1e-4, orders: 1, polarization: "z" });
let exact = matching::wavy_sheet(|m| sqrt(1 - (m / 1.022)^2 + 0j));
check::below("orders that graze the planes", max([-1, 0, 1].map(|m| abs(found.T.at(0, m) - exact[m + 1]))), 1e-4);
