// Resonances of series whose modes are known: sums of damped cosines, a slab and a closed cavity.
import "check" as check;

// Each mode is [frequency, Q, amplitude, phase].
fn signal(modes, times, extra) {
    let start = times[0];
    let values = [];
    for t in times {
        let value = extra(t);
        for m in modes { value += m[2] * exp(-pi * m[0] / m[1] * (t - start)) * cos(2 * pi * m[0] * (t - start) - m[3]); }
        values.push(value);
    }
    series(times, values, #{ axis: "t" })
}

// The relative error of the complex frequency f (1 − i/2Q).
fn miss(mode, frequency, Q) {
    sqrt((mode.frequency / frequency - 1)^2 + (mode.frequency / frequency / mode.Q / 2 - 0.5 / Q)^2)
}

fn compare(name, found, modes, tolerance) {
    check::holds(`${name}: ${modes.len()} modes`, found.len() == modes.len());
    check::below(`${name}: complex frequencies`, max(modes.map(|m, i| miss(found[i], m[0], m[1]))), tolerance);
    let misses = modes.map(|m, i| abs(found[i].amplitude / m[2] - 1) + abs(found[i].phase - m[3]));
    check::below(`${name}: amplitudes and phases`, max(misses), 1e4 * tolerance);
}

// Uniform from −0.5 to 0.5.
fn noise(t) { let big = 43758.5453 * sin(12989.8 * t + 1); big - floor(big) - 0.5 }

let band = #{ frequency: [0.5, 1.5] };
let times = linspace(3, 53, 801);
let three = [[1.0, 500.0, 1.0, 0.3], [1.006, 2000.0, 0.7, -1.0], [1.2, 80.0, 0.5, 2.0]];
let clean = signal(three, times, |t| 0);
compare("three modes", clean.resonances(band), three, 1e-10);
compare("by omega", clean.resonances(#{ omega: [7, 8] }), [three[2]], 1e-10);
compare("by wavelength", clean.resonances(#{ wavelength: [0.7, 0.9] }), [three[2]], 1e-10);
compare("uneven steps", signal(three, times.map(|t| t + 0.04 * noise(t)), |t| 0).resonances(band), three, 1e-8);
compare("strong neighbours", signal(three, times, |t| 1e4 * (1 + cos(10 * t) + sin(2 * t))).resonances(band), three, 1e-8);
compare("an offset in the band", (clean + 5).resonances(#{ frequency: [0, 8] }), three, 1e-10);

let pair = [[1.0, 1e4, 1.0, 0.3], [1.0001, 1.1e4, 0.8, 1.0]];
compare("a split pair", signal(pair, times, |t| 0).resonances(band), pair, 1e-8);
let extremes = [[0.7, -100.0, 1.0, 0.0], [0.9, 3.0, 1.0, 1.0], [1.1, 1e8, 1.0, -2.0], [1.3, inf, 1.0, 0.0]];
compare("growth, and Q from 3 up", signal(extremes, times, |t| 0).resonances(band), extremes, 1e-11);
for size in [1e-200, 1e200] {
    let optical = three.map(|m| [1e14 * m[0], m[1], size * m[2], m[3]]);
    let found = signal(optical, times.map(|t| 1e-14 * t), |t| 0).resonances(#{ frequency: [0.5e14, 1.5e14] });
    compare(`SI, of size ${format(size, ".0e")}`, found, optical, 1e-10);
}

let noisy = signal(three, times, |t| 0.01 * noise(t)).resonances(band);
compare("in noise", noisy, three, 3e-4);
check::between("in noise: true over stated error", max(three.map(|m, i| miss(noisy[i], m[0], m[1]) / noisy[i].error)), 0.1, 2);
check::holds("noise alone has no modes", signal([], times, |t| noise(t)).resonances(band).len() == 0);
check::holds("nor has zero", (0 * clean).resonances(band).len() == 0);

let long = sample(|t| exp(-1e-4 * t) * cos(2 * pi * t) + 9 * sin(20 * t), #{ t: [0, 2000], points: 200000 });
compare("200000 samples", long.resonances(band), [[1.0, pi * 1e4, 1.0, 0.0]], 1e-10);

// A slab of index n and thickness d rings at f = m/2nd, with Q = πm/(2 ln((n + 1)/(n − 1))).
let sim = solver(grid(#{ x: [0, 4], resolution: 80, boundary: "pml" }), medium(#{ eps: |x| if abs(x - 2) < 0.25 { 9 } else { 1 } }));
sim.add(source(#{ at: 2.1, Jy: |t| exp(-(t - 3)^2 * 3) * sin(4 * t) }));
let inside = sim.add(probe(#{ at: 1.85 }));
sim.run_until(20);
let found = inside.field("Ey").slice(#{ t: [7, 20] }).resonances(#{ frequency: [0.2, 1.1] });
check::holds("a slab: 3 modes", found.len() == 3);
check::below("a slab: complex frequencies", max(found.map(|mode, i| miss(mode, (i + 1) / 3, pi * (i + 1) / (2 * ln(2))))), 1e-3);

// The probe holds two samples at the jump of eps, which leaves the frequency 1/2; stops make its steps uneven.
let sim = check::ring(64, #{ eps: |t| if t < 1 { 1 } else { 4 } }, #{});
let point = sim.add(probe(#{ at: 0.3 }));
let steady = sim.add(fourier(#{ at: 0.3, frequency: 0.5, during: [4, 20] }));
for t in [3.21, 3.2101, 7.7, 20] { sim.run_until(t); }
let found = point.field("Ey").slice(#{ t: [1, 20] }).resonances(#{ frequency: [0.2, 0.8] });
check::holds("after a jump: 1 mode", found.len() == 1);
check::relative("after a jump: frequency", found[0].frequency, 0.5, 1e-5);
check::near("the phase is that of `fourier`, half a period later", cos(found[0].phase - steady.phase("Ey")), -1, 1e-6);

for entry in [
    [sample(|t| sin(t), #{ t: [0, 2], points: 9 }), "16 or more samples"],
    [sample(|t| sin(t), #{ t: [0, 400] }), "can show only those up to 0.64"],
    [sample(|t| sin(t), #{ t: [0, 0.1] }), "under half a period"],
    [sample(|x, t| x * t, #{ x: [0, 1], t: [0, 9] }), "runs along t and x"],
    [sample(|x| x, #{ x: [0, 1] }), "runs along x"],
    [sqrt(clean), "is NaN at t"],
] {
    let message = "";
    try { entry[0].resonances(band); } catch (error) { message = `${error}`; }
    check::holds(`refused: ${entry[1]}`, message.contains(entry[1]));
}
