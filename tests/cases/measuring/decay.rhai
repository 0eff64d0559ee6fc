// A run waits for all that its sources will send.
import "../check" as check;

let bell = |t, at| exp(-((t - at) / 0.5)^2);
let passed = |emitter, options| {
    let sim = solver(grid(#{ x: [0, 6], resolution: 24, boundary: "pml" }), medium(#{}));
    sim.add(emitter);
    let gate = sim.add(flux(#{ at: 5 }));
    if !sim.run_until_decayed(options) { throw "the fields did not decay"; }
    [gate.field("energy")[-1] / sqrt(pi / 8), sim.t]
};
let wave = |signal| wave_source(#{ at: 1, signal: signal });
let two = passed(wave(|t| bell(t, 5) + bell(t, 60)), #{});
check::near("two pulses", two[0], 2, 1e-3);
check::below("  the end follows the second", two[1], 75);
check::near("a weak second pulse", passed(wave(|t| bell(t, 5) + 0.1 * bell(t, 40)), #{})[0], 1.01, 1e-3);
check::near("a second source", passed([wave(|t| bell(t, 5)), wave(|t| bell(t, 40))], #{})[0], 2, 1e-3);
check::near("a train that ends", passed(wave(|t| if t < 90 { bell(t % 30, 5) } else { 0 }), #{})[0], 3, 1e-3);
check::below("one pulse ends early", passed(wave(|t| (t - 5) * bell(t, 5) * sin(3 * t)), #{})[1], 20);
check::below("  as does one that `to` lets pass", passed(wave(|t| bell(t, 5) + 1e-4 * bell(t, 60)), #{ to: 1e-6 })[1], 20);
let spread = |times| source(#{ Jy: |x, t| (x - 2) * exp(-9 * (x - 2)^2) * sum(times.map(|at| bell(t, at))) });
check::relative("a current that is spread out", passed(spread([5, 50]), #{})[0], 2 * passed(spread([5]), #{})[0], 1e-4);
