// A slab with ε = 4 + depth·cos Ωt, against its expansion in harmonics.
import "../check" as check;
import "modules/matching" as matching;

// The slab lies between 1.213 and 1.913, with a substrate behind it. `unit` is the unit of length, and `tick` that of time.
fn scene(period, depth, substrate, resolution, unit, tick, options) {
    let eps = |x, t| if x < 1.213 * unit { 1 } else if x < 1.913 * unit { 4 + depth * cos(2 * pi * t / (period * tick)) } else { substrate^2 };
    let line = #{ x: [0, 3 * unit], cells: 3 * resolution, boundary: "pml", units: if unit == 1 { "normalized" } else { "si" } };
    solver(grid(line), medium(#{ eps: eps }), options)
}
fn scene(period, depth, substrate, resolution) { scene(period, depth, substrate, resolution, 1, 1, #{}) }

// The greatest errors of the powers and of the amplitudes, for the harmonics from −3 to 3. `gaps` lie between the planes and the slab.
fn errors(found, frequency, period, depth, outside, gaps) {
    let exact = matching::slab(frequency, period, 4, depth, 0.7, outside, 0, 6);
    let worst = [0, 0];
    for n in -3..=3 {
        let i = n + 6;
        let r = exact.r[i] * exp(1j * gaps[0] * (exact.kx[0][6] + exact.kx[0][i]));
        let t = exact.t[i] * exp(1j * (gaps[0] * exact.kx[0][6] + gaps[1] * exact.kx[1][i]));
        worst[0] = max([worst[0], abs(found.R.at(n) - exact.R[i]), abs(found.T.at(n) - exact.T[i])]);
        worst[1] = max([worst[1], abs(found.r.at(n) - r), abs(found.t.at(n) - t)]);
    }
    worst
}
fn compare(name, errors, limit) {
    check::below(`${name}: R and T`, errors[0], limit);
    check::below(`${name}: r and t`, errors[1], 3 * limit);
}
let planes = #{ from: 0.5, to: 2.5 };
let gaps = [0.713, 0.587];

let sim = scene(5, 0.8, 1.5, 80);
let forth = sim.scattering(planes + #{ frequency: 1, period: 5 });
compare("on a substrate", errors(forth, 1, 5, 0.8, [1, 1.5], gaps), 1e-4);
let back = sim.scattering(#{ from: 2.5, to: 0.5, frequency: 1, period: 5, polarization: "z" });
compare("from the substrate", errors(back, 1, 5, 0.8, [1.5, 1], [0.587, 0.713]), 1e-4);

// Harmonics below −1 have negative frequencies. At 0.45 they lie on the images of the others, and at 0.3 one is static.
for frequency in [0.45, 0.3] {
    let found = scene(1 / 0.3, 1.2, 1, 60).scattering(planes + #{ frequency: frequency, period: 1 / 0.3 });
    compare(`frequency ${frequency}, modulated at 0.3`, errors(found, frequency, 1 / 0.3, 1.2, [1, 1], gaps), 1e-4);
}

// A band that is wider than the spacing of the harmonics.
let band = sim.scattering(planes + #{ frequency: linspace(0.7, 1.1, 41), period: 5 });
check::holds("an array adds a first axis", band.T.shape == [41, 7] && band.r.shape == [41, 7]);
for i in [0, 40] {
    let row = #{ R: band.R[i], T: band.T[i], r: band.r[i], t: band.t[i] };
    compare(`frequency ${i} of an array`, errors(row, 0.7 + 0.01 * i, 5, 0.8, [1, 1.5], gaps), 1e-4);
}

let tick = 1e-6 / c0;
let si = scene(5, 0.8, 1.5, 80, 1e-6, tick, #{}).scattering(#{ from: 0.5e-6, to: 2.5e-6, wavelength: 1e-6, period: 5 * tick });
check::below("SI against normalized units", (si.t - forth.t).norm(inf), 1e-7);
let upwind = scene(5, 0.8, 1.5, 80, 1, 1, #{ reconstruction: "upwind7" }).scattering(planes + #{ frequency: 1, period: 5 });
compare("the wave scheme", errors(upwind, 1, 5, 0.8, [1, 1.5], gaps), 1e-4);

// The solver's own light and time play no part, and go on as if nothing had happened.
let used = scene(5, 0.8, 1.5, 80);
used.add(pulse(#{ center: 0.6, width: 0.2 }));
used.run_until(0.9);
used.checkpoint("slab.ckpt");
sim.restore("slab.ckpt");
check::holds("the same after a checkpoint", sim.scattering(planes + #{ frequency: 1, period: 5 }).T.values == forth.T.values);
for each in [sim, used] { each.run_until(2); }
check::holds("the solver is left as it was", sim.field("Ey").values == used.field("Ey").values && sim.steps == used.steps);
