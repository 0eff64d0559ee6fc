// Media whose harmonics have closed forms: sheets, mirrors, crystals, and a weak nonlinear layer.
import "../check" as check;

let line = grid(#{ x: [0, 3], resolution: 40, boundary: "pml" });
let planes = #{ from: 0.5, to: 2.5 };

// On a sheet E = 2E_in/(2 + σ(t)), and 1/(a + b cos u) = Σ (−q)^|n| exp(inu)/√(a² − b²), with q = (a − √(a² − b²))/b.
let gated = solver(line, medium(#{ sheets: [sheet(#{ at: 1.51, sigma: |t| 2 + 1.5 * cos(2 * pi * 0.25 * t) })] }));
let root = sqrt(4^2 - 1.5^2);
for frequency in [0.9, 0.375, 0.25] {
    let found = gated.scattering(planes + #{ frequency: frequency, period: 4 });
    let misses = [-3, -2, -1, 0, 1, 2, 3].map(|n| {
        let t = 2 * ((root - 4) / 1.5)^abs(n) / root;
        let way = exp(2j * pi * (1.01 * frequency + 0.99 * (frequency + 0.25 * n)));
        max([abs(found.t.at(n) - t * way), abs(found.T.at(n) - t^2), abs(found.R.at(n) - (t - if n == 0 { 1 } else { 0 })^2)])
    });
    check::below(`a modulated sheet at the frequency ${frequency}`, max(misses), 1e-4);
}

// A conductance of 1 a quarter wave before a mirror absorbs everything, and half a wave before it nothing.
let screen = solver(grid(#{ x: [0, 3], resolution: 40 }), medium(#{ sheets: [sheet(#{ at: 2.5, sigma: 1 })] }));
let echo = screen.scattering(#{ from: 1, to: 2.75, frequency: [0.5, 1] }).R;
check::below("Salisbury's screen", max(abs(echo.at(0.5, 0)), abs(echo.at(1, 0) - 1)), 1e-5);

// From a lossy crystal into vacuum: each axis has Fresnel's r = (n − 1)/(n + 1), and a way there and back.
let crystal = medium(#{ eps: [1, |x| if x < 1.5 { 2 } else { 1 }, |x| if x < 1.5 { 4 } else { 1 }], sigma: |x| if x < 1.5 { 0.2 } else { 0 } });
let circular = solver(line, crystal).scattering(planes + #{ frequency: 0.5, polarization: [0, 1, 1j] });
let r = [2, 4].map(|eps| { let n = sqrt(eps + 0.2j / pi); (n - 1) / (n + 1) * exp(2j * pi * n) });
check::near("circular light in a lossy crystal", circular.r.at(0), (r[0] + r[1]) / 2, 1e-4);

// A layer of thickness d makes a third harmonic of 3χ³A³ωd/8, and one with χ² a second of χ²A²ωd/2.
let layer = |value| |x| value * exp(-((x - 1.5) / 0.15)^2);
let d = 0.15 * sqrt(pi);
let strong = planes + #{ frequency: 0.5, period: 2, harmonics: 2, amplitude: 2 };
check::relative("a third harmonic", abs(solver(line, medium(#{ chi3: layer(1e-3) })).scattering(strong).t.at(2)), 3e-3 * 4 * pi * d / 8, 0.01);
check::relative("a second harmonic", abs(solver(line, medium(#{ chi2: layer(1e-3) })).scattering(strong).t.at(1)), 1e-3 * 2 * pi * d / 2, 0.01);
