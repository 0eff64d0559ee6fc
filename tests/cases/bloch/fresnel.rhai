// Surfaces and films in oblique light, on a grid of one axis, against Fresnel's and Airy's formulas.
import "../check" as check;

// The wavenumber along x, and the admittance for E along z (s) or in the plane of incidence (p).
fn normal(eps, omega, k) { sqrt(eps * omega^2 - k^2 + 0j) }
fn admittance(eps, omega, k, polarization) { if polarization == "z" { normal(eps, omega, k) / omega } else { eps * omega / normal(eps, omega, k) } }

// R and T of a film between two media.
fn airy(eps, thickness, omega, k, polarization) {
    let y = eps.map(|own| admittance(own, omega, k, polarization));
    let phase = normal(eps[1], omega, k) * thickness;
    let e = cos(phase) - 1j * sin(phase) * y[2] / y[1];
    let h = y[2] * cos(phase) - 1j * sin(phase) * y[1];
    [abs((y[0] * e - h) / (y[0] * e + h))^2, 4 * y[0].re * y[2].re / abs(y[0] * e + h)^2]
}

// The greatest error of R and T from 0.9 to 1.1 in frequency. `exact` gives them for an ω.
fn missed(material, k, polarization, exact, options) {
    let sim = solver(grid(#{ x: [0, 2], resolution: 80, boundary: "pml", k: #{ y: k } }), medium(material), options);
    sim.add(wave_source(#{ at: 0.2, polarization: polarization, signal: gaussian_signal(#{ frequency: 1, width: 3 }) }));
    let frequencies = [0.9, 1, 1.1];
    let found = sim.spectra(#{ reflection: 0.5, transmission: 1.8, frequency: frequencies });
    max(frequencies.map(|frequency, i| {
        let shares = exact(2 * pi * frequency);
        max(abs(found.R[i] - shares[0]), abs(found.T[i] - shares[1]))
    }))
}

// The permittivities, the angle at the frequency 1, the place of the surface in its cell, and E. The last reflects totally.
for row in [[1, 4, 50, 0.5, "z"], [1, 4, 50, 0.3, "y"], [2.25, 1, 25, 0.5, "y"], [2.25, 1, 52, 0.8, "y"]] {
    let k = 2 * pi * sqrt(row[0]) * sin(row[2] * pi / 180);
    let exact = |omega| airy([row[0], 1, row[1]], 0, omega, k, row[4]);
    let surface = #{ eps: |x| if x < 1 + row[3] / 80 { row[0] } else { row[1] } };
    check::below(`E along ${row[4]}, eps ${row[0]} | ${row[1]} at ${row[2]}°`, missed(surface, k, row[4], exact, #{}), 1e-4);
}

// The rest are p-polarised, at 30°.
let film = |inside, outside| |x| if x > 1.003 && x < 1.21 { inside } else { outside };
let metal = #{ eps: film(2, 1), sigma: film(0.5, 0), poles: [drude(#{ wp: film(9, 0), gamma: 0.6 })] };
let exact = |omega| airy([1, 2 + 0.5j / omega - 81 / (omega^2 + 0.6j * omega), 1], 0.207, omega, pi, "y");
check::below("a metal film", missed(metal, pi, "y", exact, #{}), 3e-3);

let exact = |omega| {
    let t = 2 / (2 + (1.5 - 0.1j * omega) / admittance(1, omega, pi, "y"));
    [abs(t - 1)^2, abs(t)^2]
};
check::below("a sheet", missed(#{ sheets: [sheet(#{ at: 1.004, sigma: 1.5, chi: 0.1 })] }, pi, "y", exact, #{}), 1e-4);

let exact = |omega| airy([1, 2.25, 1], 0.207, omega, pi, "y");
check::below("a glass film in the wave scheme", missed(#{ eps: film(2.25, 1) }, pi, "y", exact, #{ method: "wave" }), 3e-4);
