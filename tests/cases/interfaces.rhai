// A pulse of 40 cells a width meets eps 1|4, at rest or moving at v.
import "check" as check;

fn bell(u) { exp(-u^2) }

// The front starts at `start`, and the pulse at 0. Exact by the front's amplitudes and Doppler factors.
fn scatter(v, start, range, end, resolution, options) {
    let sim = solver(grid(#{ x: range, resolution: resolution, boundary: "open" }), medium(#{ eps: |x, t| if x < start + v * t { 1 } else { 4 } }), options);
    sim.add(pulse(#{ center: 0, width: 1 }));
    sim.run_until(end);
    // A wave that leaves the front at the speed c carries the phase that the incident one had there.
    let leaving = |x, t, c| bell(start + (v - 1) * (x - c * t - start) / (v - c));
    let waves = if v < -1 {
        [[3 / 8 * (1 - v) / (0.5 - v), 0.5], [-1 / 8 * (1 - v) / (-0.5 - v), -0.5]]
    } else {
        [[2 / 3 * (1 - v) / (1 - 2 * v), 0.5], [-1 / 3 * (1 - v) / (1 + v), -1]]
    };
    let e = sim.field("Ey");
    let exact = sample(|x, t| waves[0][0] * leaving(x, t, waves[0][1]) + waves[1][0] * leaving(x, t, waves[1][1]), e);
    #{ l1: e.error(exact).relative_l1, amplitudes: max(abs(e.peak() / waves[0][0] - 1), abs((-e).peak() / waves[1][0] + 1)) }
}

let offsets = [0, 0.1, 0.25, 0.5, 0.77, 0.999];
for options in [#{}, #{ form: "nonconservative" }, #{ reconstruction: "upwind9" }] {
    let worst = max(offsets.map(|offset| scatter(0, 5 + offset / 40, [-6, 12], 10, 40, options).l1));
    check::below(`resting interface ${options.values()}: relative L1`, worst, 5e-4);
}
for entry in [[0.25, 5, [-12, 14], 14], [-0.25, 5, [-6, 10], 8], [-2, 6, [-10, 10], 7], [0.2, 5, [-12, 14], 13]] {
    let run = |resolution, options| scatter(entry[0], entry[1], entry[2], entry[3], resolution, options);
    let found = run(40, #{});
    check::below(`front at v = ${entry[0]}: relative L1`, found.l1, 1.5e-2);
    check::below(`front at v = ${entry[0]}: amplitudes`, found.amplitudes, 0.01);
    let linear = convergence([40, 80], |resolution| run(resolution, #{ reconstruction: "upwind5" }).l1);
    check::below(`front at v = ${entry[0]}, upwind5: relative L1`, linear.errors[0], 1e-3);
    check::above(`front at v = ${entry[0]}, upwind5: order`, linear.order, if entry[0] < -1 { 0.8 } else { 1.7 });
}
