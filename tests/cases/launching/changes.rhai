// Pulses, sources and poles in a medium that changes.
import "../check" as check;

let line = grid(#{ x: [0, 4], resolution: 24, boundary: "pml" });
let glass = |delta| [lorentz(#{ w0: 20, gamma: 2, delta_eps: delta })];
for row in [
    ["set_medium", #{}, #{ eps: 4 }],
    ["set_medium with a pole", #{}, #{ poles: glass(2) }],
    ["a closure of t", #{ eps: |t| if t > 1 { 4 } else { 1 } }, ()],
    ["a pole that is switched on", #{ poles: glass(|t| if t > 1 { 2 } else { 0 }) }, ()],
    ["a pole that grows smoothly", #{ poles: glass(|t| 2 * smoothstep(t / 8)) }, ()],
] {
    let sim = solver(line, medium(row[1]), #{ reconstruction: "upwind7" });
    sim.add(wave_source(#{ at: 2, signal: continuous_wave(#{ frequency: 0.5 }) }));
    sim.run_until(1);
    if row[2] != () { sim.set_medium(medium(row[2])); }
    let seen = sim.add(fourier(#{ frequency: 0.5, during: [20, 22] }));
    sim.run_until(22);
    check::near(`a source after ${row[0]}: ahead`, seen.field("Ey").at(3), 1, 0.04);
    check::below("  behind", seen.field("Ey").at(0.3), 5e-4);
}

// These square waves differ only at single instants.
for form in ["conservative", "nonconservative"] {
    for eps in [|t| if sin(t) >= 0 { 4 } else { 1 }, |t| if sin(t) > 0 { 4 } else { 1 }, |t| 2.5 + 1.5 * sign(sin(t))] {
        let sim = solver(grid(#{ x: [0, 30], resolution: 16 }), medium(#{ eps: eps }), #{ form: form });
        sim.add(pulse(#{ center: 12, width: 1.5 }));
        check::near(`a pulse at a switch, ${form}: at first`, sim.field("Ey").at(12), 1, 1e-4);
        sim.run_until(3);
        check::near("  forward", sim.field("forward").at(13.5), 1, 1e-4);
        check::below("  backward", sim.field("backward").norm(inf), 1e-9);
    }
    // The field that is there already crosses the switch, with its D.
    for eps in [|t| if t >= 1 { 4 } else { 1 }, |t| if t > 1 { 4 } else { 1 }] {
        let sim = solver(grid(#{ x: [0, 1], cells: 8, boundary: "periodic" }), medium(#{ eps: eps }), #{ form: form });
        for end in [1, 2] {
            sim.add(pulse(#{ Ey: 1 }));
            sim.run_until(end);
        }
        check::near("  a second pulse at a later switch", sim.field("Ey").mean(), 1.25, 1e-12);
    }
}

// A uniform D = 1 relaxes to E = 1/(eps + the sum of delta_eps).
let water = debye(#{ tau: 0.1, delta_eps: 3 });
let slow = debye(#{ tau: 1e12, delta_eps: 1 });
for form in ["conservative", "nonconservative"] {
    for row in [
        ["a pole is put in front", [water], #{ poles: [drude(#{ wp: 1e-9 }), water] }, 0.25],
        ["one of its own kind is", [water], #{ poles: [slow, water] }, 0.25],
        ["two change places", [water, slow], #{ poles: [slow, water] }, 0.25],
        ["one changes, behind a new one", [water], #{ poles: [slow, debye(#{ tau: 0.1, delta_eps: 4 })] }, 0.2],
        ["a pole ends", [water, slow], #{ eps: 2, poles: [slow] }, 0.5],
    ] {
        let sim = solver(grid(#{ x: [0, 1], cells: 4, boundary: "periodic" }), medium(#{ poles: row[1] }), #{ form: form });
        sim.add(pulse(#{ Ey: 1 }));
        sim.run_until(1);
        sim.set_medium(medium(row[2]));
        sim.run_until(2);
        check::below(`${row[0]}, ${form}: D and E`, abs(sim.field("Dy").mean() - 1) + abs(sim.field("Ey").mean() - row[3]), 1e-9);
    }
}

// A checkpoint knows a source by what was asked for, and keeps the time from which its signal is filtered.
let lit = |material, wait| {
    let sim = solver(line, medium(material));
    sim.run_until(wait);
    sim.add(wave_source(#{ at: 2, signal: |t| sin(2 * t) }));
    sim
};
let whole = lit(#{}, 0.5);
whole.run_until(1);
whole.set_medium(medium(#{ sigma: 1 }));
whole.run_until(2);
whole.checkpoint("half.ckpt");
let resumed = lit(#{ sigma: 1 }, 0);
resumed.restore("half.ckpt");
for sim in [whole, resumed] { sim.run_until(3); }
check::below("a matched source goes on from a checkpoint", (whole.field("Ey") - resumed.field("Ey")).norm(inf), 0);
