// Slabs, current sheets, loss, dispersion and conductors, against the textbook.
import "check" as check;

let line = |length, resolution| grid(#{ x: [0, length], resolution: resolution, boundary: "pml" });
let flash = |at| wave_source(#{ at: at, signal: gaussian_signal(#{ frequency: 1, width: 0.8 }) });

for offset in [0, 0.3, 0.5, 0.85] {
    let face = 2 + offset / 192;
    let sim = solver(line(4, 192), medium(#{ eps: |x| if x > face && x < face + 0.125 { 4 } else { 1 } }));
    sim.add(flash(0.5));
    let shares = sim.spectra(#{ reflection: 1, transmission: 3.5, frequency: [0.9, 1, 1.1] });
    check::near(`quarter-wave slab, ${offset} of a cell off the faces: R`, shares.R.at(1), 0.36, 1e-3);
    check::near("  T", shares.T.at(1), 0.64, 1e-3);
}

// A sheet K radiates K²/8 each way. A quarter wave from a conductor, all goes one way, and the total doubles.
for setting in [[24, "pml", 1 / 8], [37, "pml", 1 / 8], [40, "pec", 1 / 2]] {
    let sim = solver(grid(#{ x: [0, 4], resolution: setting[0], boundary: #{ x: [setting[1], "pml"] } }), medium(#{}));
    sim.add(source(#{ at: 0.25, Jy: continuous_wave(#{ frequency: 1 }) }));
    let gate = sim.add(flux(#{ at: 2, frequency: [1, 2], during: [10, 20] }));
    sim.run_until(20);
    check::relative(`current sheet beside ${setting[1]}, ${setting[0]} cells a wave: power`, gate.field("spectrum").values[0], setting[2], 1e-2);
}

// The complex index that a steady wave shows between two points.
fn steady_index(sim, frequency, near, far, start) {
    let taps = [near, far].map(|x| sim.add(fourier(#{ at: x, frequency: [frequency, 2 * frequency], during: [start, start + 10 / frequency] })));
    sim.run_until(start + 10 / frequency);
    let read = |tap| [tap.field("Ey").values[0], tap.phase("Ey").values[0]];
    let a = read(taps[0]);
    let b = read(taps[1]);
    [mod(b[1] - a[1], 2 * pi) / (far - near), ln(a[0] / b[0]) / (far - near)]
}

let sim = solver(grid(#{ x: [0, 3], resolution: 120, boundary: "pml", units: "si" }), medium(#{ sigma: 1e-3 }));
sim.add(source(#{ at: 0.3, Jy: continuous_wave(#{ frequency: 1e9 }) }));
check::relative("1 mS/m at 1 GHz, in SI: attenuation", steady_index(sim, 1e9, 0.6, 2.6, 2e-8)[1], 1e-3 * mu0 * c0 / 2, 1e-3);

let w = 2 * pi;
for row in [
    ["Drude", #{ poles: [drude(#{ wp: w, gamma: pi })] }, 0.2, 0.4],
    ["Lorentz", #{ eps: 2, poles: [lorentz(#{ w0: 2 * w, gamma: w, delta_eps: 1 })] }, 3.2, 0.4],
    ["Debye", #{ poles: [debye(#{ tau: 2 / w, delta_eps: 1 })] }, 1.2, 0.4],
    ["stiff Debye", #{ poles: [debye(#{ tau: 0.01 / w, delta_eps: 1 })] }, 1 + 1 / 1.0001, 0.01 / 1.0001],
    ["magnetic loss", #{ sigma_m: 0.3 * w }, 1, 0.3],
] {
    let sim = solver(line(2, 64), medium(row[1]));
    sim.add(source(#{ at: 0.3, Jy: continuous_wave(#{ frequency: 1 }) }));
    let k = steady_index(sim, 1, 0.6, 1, 16);
    check::below(`${row[0]}: eps × mu`, hypot((k[0]^2 - k[1]^2) / w^2 - row[2], 2 * k[0] * k[1] / w^2 - row[3]), 1e-3);
}

// A sudden plasma with wp = √3 ω leaves waves of 0.75 and 0.25 at 2ω, and a static H of 0.75.
let sim = check::ring(64, #{ poles: [drude(#{ wp: |t| if t > 1 { sqrt(3) * w } else { 0 } })] }, #{});
sim.run_until(1.83);
let phase = 2 * w * 0.83;
let e = |x| 0.75 * sin(w * x - phase) + 0.25 * sin(w * x + phase);
let h = |x| 0.375 * sin(w * x - phase) - 0.125 * sin(w * x + phase) + 0.75 * sin(w * x);
check::below("sudden plasma: E", (sim.field("Ey") - sample(e, sim.field("Ey"))).norm(inf), 1e-3);
check::below("sudden plasma: H", (sim.field("Hz") - sample(h, sim.field("Hz"))).norm(inf), 1e-3);

let diagram = bands(medium(#{ eps: |t| 1 + 0.1 * cos(w * t) }), #{ period: 1, k: [1, pi] });
check::relative("band diagram: growth rate in the gap", diagram.growth.values[1], 0.0786149, 1e-4);
check::near("  none in the band", diagram.growth.values[0], 0, 1e-9);
check::near("  a static medium's line", bands(medium(#{ eps: 4 }), #{ period: 1, k: [1, 2] }).omega.values[1], 1, 1e-9);

// A conducting frame inside a periodic box holds the mode of the cavity that it leaves.
let walls = complement(box(#{ x: [0, 1], y: [0, 0.5] }));
let sim = solver(grid(#{ x: [-0.25, 1.25], y: [-0.25, 0.75], resolution: 48, boundary: "periodic" }), medium(#{ pec: walls }));
let mode = |x, y| if x > 0 && x < 1 && y > 0 && y < 0.5 { sin(pi * x) * sin(2 * pi * y) } else { 0 };
sim.add(pulse(#{ Ez: mode }));
sim.run_until(1.3);
check::below("a cavity cut out of a conductor", (sim.field("Ez") - cos(sqrt(5) * pi * 1.3) * sample(mode, sim.field("Ez"))).norm(inf), 1e-4);

let sim = solver(line(20, 32), medium(#{ eps: |x, t| 2 + 0.5 * sin(3 * t - x) * exp(-((x - 10) / 3)^2), sigma: |x| 0.2 * exp(-(x - 12)^2), chi3: 0.02 }), #{ reconstruction: "upwind9", cfl: 1.5 });
sim.add(source(#{ Jy: |x, t| exp(-4 * (x - 6)^2 - ((t - 8) / 2)^2) * sin(2 * t) }));
let books = sim.add(budget());
sim.run_until(40);
check::below("energy budget with modulation, loss, a source and Kerr", books.field("residual").norm(inf) / books.field("energy").max(), 1e-5);
check::above("  the smallest term, in percent", min(["sources", "modulation", "loss", "outflow"].map(|name| 100 * books.field(name).norm(inf))) / books.field("energy").max(), 1);

// A sheet K does the work ∫K²/2 dt, and a one-way source ∫E² dt.
let signal = gaussian_signal(#{ frequency: 0.5, width: 1.5 });
let square = 0.75 * sqrt(pi / 2) * (1 - exp(-(1.5 * pi)^2 / 2));
for row in [[source(#{ at: 10.01, Jy: signal }), square / 2], [wave_source(#{ at: 0.1, signal: signal }), square]] {
    let sim = solver(line(20, 64), medium(#{ eps: |x, t| 1 + 0.2 * sin(t) * exp(-4 * (x - 18)^2), sigma: |x| 0.1 * exp(-4 * (x - 16)^2) }));
    sim.add(row[0]);
    let books = sim.add(budget());
    sim.run_until(30);
    check::relative("budget with a sheet source: its work", books.field("sources").at(15), row[1], 1e-4);
    check::below("  residual", books.field("residual").norm(inf) / row[1], 1e-5);
}

let sim = solver(grid(#{ x: [0, 1e-6], cells: 8, units: "si" }), medium(#{ D: kerr(#{ n: 1.5, n2: 1e-18, units: "si" }) }));
sim.add(pulse(#{ Ey: 1e9 }));
check::relative("kerr in SI: D", sim.field("Dy").max(), eps0 * 1e9 * (2.25 + 3 / Z0), 1e-12);
