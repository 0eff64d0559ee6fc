// Sheets against their closed forms. In vacuum, E on a sheet is 2 E_in/(2 + σ(t)), and with a magnetic current too
// t = 1/(1 + Y/2) + 1/(1 + Z/2) − 1, for the admittance Y and the impedance Z.
import "../check" as check;

let line = grid(#{ x: [0, 8], resolution: 24, boundary: "pml" });
let bell = |u| exp(-((u - 2) / 0.4)^2);
for place in [4, 4.013, 4.0208] {
    for sigma in [|t| 0.5, |t| 12, |t| 2 + 1.5 * sin(3 * t)] {
        let sim = solver(line, medium(#{ sheets: [sheet(#{ at: place, sigma: sigma })] }));
        sim.add(pulse(#{ center: 2, width: 0.4 }));
        let books = sim.add(budget());
        let seen = sim.add(probe(#{ at: place }));
        sim.run_until(2.1);
        check::near(`E on a sheet at ${place}`, seen.field("Ey")[-1], 2 * bell(place - 2.1) / (2 + sigma(2.1)), 1e-3);
        sim.run_until(4);
        let passed = |x| 2 * bell(x - 4) / (2 + sigma(4 - abs(x - place)));
        check::below("  what passes", [5.5, 5.8, 6, 6.3].map(|x| abs(sim.field("Ey").at(x) - passed(x))).reduce(|a, b| max(a, b), 0), 1e-3);
        check::below("  the budget's residual", abs(books.field("residual")[-1]), 1e-4);
    }
}

// |t|² at ω = π, for Y = g − ib and Z = gm − ibm.
fn transmitted(g, b, gm, bm) {
    let size = (1 + g / 2)^2 + (b / 2)^2;
    let size_m = (1 + gm / 2)^2 + (bm / 2)^2;
    ((1 + g / 2) / size + (1 + gm / 2) / size_m - 1)^2 + (b / 2 / size + bm / 2 / size_m)^2
}
let free = drude(#{ wp: 2, gamma: 1 });
for row in [
    [#{ chi: 0.5 }, transmitted(0, 0.5 * pi, 0, 0)],
    [#{ sigma: 1, chi: 0.01 }, transmitted(1, 0.01 * pi, 0, 0)],
    [#{ poles: [free] }, transmitted(4 / (1 + pi^2), -4 * pi / (1 + pi^2), 0, 0)],
    [#{ poles: [lorentz(#{ w0: 5, gamma: 0, delta_eps: 0.3 })] }, transmitted(0, pi * 7.5 / (25 - pi^2), 0, 0)],
    [#{ poles: [debye(#{ tau: 0.5, delta_eps: 0.4 })] }, transmitted(0.2 * pi^2 / (1 + pi^2 / 4), 0.4 * pi / (1 + pi^2 / 4), 0, 0)],
    [#{ sigma_m: 3, chi_m: 0.2 }, transmitted(0, 0, 3, 0.2 * pi)],
    [#{ sigma: 0.5, chi: 0.4, sigma_m: 1, chi_m: 0.3 }, transmitted(0.5, 0.4 * pi, 1, 0.3 * pi)],
] {
    for choice in [[#{}, 1e-3], [#{ method: "wave" }, 0.04]] {
        if choice[1] > 1e-3 && "sigma_m" in row[0] && "sigma" in row[0] { continue; }
        let sim = solver(line, medium(#{ sheets: [sheet(row[0] + #{ at: 4.01 })] }), choice[0]);
        sim.add(wave_source(#{ at: 1, signal: gaussian_signal(#{ frequency: 0.5, width: 1.5 }) }));
        check::near(`T with ${row[0].keys()}, ${sim.method}`, sim.spectra(#{ reflection: 2, transmission: 6, frequency: 0.5 }).T, row[1], choice[1]);
    }
}

// A conducting layer that is thinner than a cell is its sheet.
for row in [[1e-2, 2], [1e-5, 2], [1e-3, 20]] {
    let sim = solver(line, medium(#{ sigma: |x| if abs(x - 4.003) < row[0] / 2 { row[1] / row[0] } else { 0 } }));
    sim.add(wave_source(#{ at: 1, signal: gaussian_signal(#{ frequency: 0.5, width: 1.5 }) }));
    check::relative(`a layer of thickness ${row[0]}`, sim.spectra(#{ reflection: 2, transmission: 6, frequency: 0.5 }).T, (2 / (2 + row[1]))^2, 3e-3);
}

// Across y in SI, and varying along x: a sheet is the same as one across x that varies along y.
let eta = mu0 * c0;
let upright = solver(grid(#{ x: [0, 2], y: [0, 1.5], resolution: 16, boundary: "pec" }), medium(#{ sheets: [sheet(#{ at: #{ x: 1.03, y: [0.2, 1.1] }, sigma: |y, t| 1 + y * sin(t)^2, chi: 0.1 })] }));
let lying = solver(grid(#{ x: [0, 1.5], y: [0, 2], cells: [24, 32], boundary: "pec", units: "si" }), medium(#{ sheets: [sheet(#{ at: #{ y: 1.03, x: [0.2, 1.1] }, sigma: |x, t| (1 + x * sin(c0 * t)^2) / eta, chi: 0.1 })] }));
upright.add(pulse(#{ Ez: |x, y| exp(-((x - 0.5)^2 + (y - 0.7)^2) / 0.04) }));
lying.add(pulse(#{ Ez: |x, y| exp(-((y - 0.5)^2 + (x - 0.7)^2) / 0.04) }));
upright.run_until(1);
lying.run_until(1 / c0);
check::near("the axes exchanged, in SI", upright.field("Ez").at(1.4, 0.6), lying.field("Ez").at(0.6, 1.4), 1e-6);
