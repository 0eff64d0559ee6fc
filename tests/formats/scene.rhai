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
