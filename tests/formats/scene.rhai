// The runs that wrote the files beside this one. Those files are never written anew: each later release must open them.

fn standing_wave() {
    let sim = solver(grid(#{ x: [0, 2], y: [0, 1], cells: [32, 3], boundary: "periodic" }), medium(#{ eps: 4 }), #{ reconstruction: "upwind9", cfl: 0.5 });
    sim.add(pulse(#{ Ez: |x| cos(pi * x) }));
    sim
}

// A uniform field in a plasma with loss, watched in every way.
fn plasma() {
    let sim = solver(grid(#{ x: [0, 40], cells: 40, boundary: "pml", pml: 8 }), medium(#{ poles: [drude(#{ wp: 2, gamma: 0.4 })] }), #{ max_dt: 0.02 });
    sim.add(pulse(#{ Ey: 1 }));
    let watchers = [probe(#{ at: 20 }), fourier(#{ at: 20, omega: 0 }), history(#{ every: 0.25, fields: ["Ey"] })];
    sim.add(watchers);
    [sim] + watchers
}

// A one-way source among poles of every kind, which the first release matched to eps and mu alone.
fn lit_glass() {
    let poles = [lorentz(#{ w0: 12, gamma: 0.1, delta_eps: 1 }), drude(#{ wp: 0.5, gamma: 0.2 }), debye(#{ tau: 0.5, delta_eps: 0.1 })];
    let sim = solver(grid(#{ x: [0, 4], cells: 64, boundary: "pml", pml: 1 }), medium(#{ sigma: 0.01, poles: poles }));
    sim.add(wave_source(#{ at: 1, signal: continuous_wave(#{ omega: 2, rise: 6 }) }));
    sim
}

// A slanted source in a crystal that has been replaced, and a pulse at the instant of a switch.
fn replaced_crystal() {
    let g = grid(#{ x: [0, 2], y: [0, 1], cells: [16, 8] });
    let sim = solver(g, medium(#{ eps: [2, 3, 4] }));
    sim.add(wave_source(#{ at: 1, direction: [2, 1], signal: |t| sin(t)^3 }));
    sim.set_medium(medium(#{ eps: [3, 3, |t| if t > 0 { 2 } else { 1 }], B: |H| H + 0.1 * tanh(H) }));
    sim.add(pulse(#{ Ez: |x, y| sin(pi * x / 2) * sin(pi * y) }));
    sim
}

// A plane wave with k along a periodic axis and along a missing one: ω = 2.5.
fn bloch_wave() {
    let sim = solver(grid(#{ x: [0, 1], cells: 8, boundary: "periodic", k: #{ x: 2, y: 1.5 } }), medium(#{}), #{ method: "staggered" });
    sim.add(pulse(#{ Ez: |x| exp(2j * x), Hx: |x| 0.6 * exp(2j * x), Hy: |x| -0.8 * exp(2j * x) }));
    [sim, sim.add(probe(#{ at: 0.5 }))]
}
