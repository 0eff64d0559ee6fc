// The runs that test_ranks.py compares. The cell counts divide unevenly, and each axis is split by some number of ranks.
let axes = #{ x: [0, 6], y: [0, 5], z: [0, 4] };
let poles = [drude(#{ wp: |x, t| 1 + 0.2 * sin(t + x), gamma: 0.1 }), lorentz(#{ w0: 3, gamma: 0.2, delta_eps: 0.5 })];
let scenes = #{
    line: [[203], "pml", #{ eps: |x, t| if x < 2 + 0.3 * t { 1 } else { 2 + 0.3 * sin(30 * t) }, poles: poles }, #{}],
    ring: [[77], "periodic", #{ eps: |x, t| 2 + 0.1 * x * sin(t), chi3: 0.2 }, #{ form: "nonconservative", unknowns: "averages", reconstruction: "weno5" }],
    plane: [[83, 21], #{ x: "periodic", y: ["pec", "open"] }, #{ eps: |x, y, t| 2 + 0.4 * exp(-(x - 3 - t)^2 - (y - 2)^2), pec: |x, y| hypot(x - 2.9, y - 2.4) < 0.7 }, #{ reconstruction: "upwind9" }],
    strip: [[26, 23], #{ x: "pml", y: "periodic" }, #{ eps: |x, y| if hypot(x - 3, y) < 1.6 { 3 } else { 1 + 0.1 * y }, sigma: 0.1, poles: poles }, #{}],
    block: [[11, 13, 14], #{ x: "pmc", y: "periodic", z: "open" }, #{ eps: [[2, 0.2, 0], [0.2, |x, y, z| 1.5 + 0.02 * x * y * z, 0.1], [0, 0.1, |z, t| 2 + 0.1 * z * t]] }, #{}],
    rod: [[44, 6, 3], #{ x: "pec", y: "periodic", z: "pec" }, #{ eps: |x, y, z, t| if x + y - z < 3 + 0.2 * t { 1 } else { 2 } }, #{}],
    film: [[71], "pml", #{ eps: |x| if x > 2.96 { 3 } else { 1 }, sheets: [sheet(#{ at: 3.03, sigma: |t| 1 + sin(t), chi: 0.1, poles: [poles[1]] })] }, #{}],
    metal: [[37, 34], #{ x: "periodic", y: ["pmc", "pml"] }, #{ eps: |x, y| if x + y < 4.3 { 4 } else { 1 }, chi3: 0.05, pec: |x, y| hypot(x - 3.4, y - 3.3) < 0.7, sheets: [sheet(#{ at: #{ y: 1.2 }, sigma: |x| 1 + sin(x) })] }, #{}],
    ball: [[19, 18, 17], #{ x: "pec", y: "periodic", z: "pmc" }, #{ eps: |x, y, z| if (x - 3)^2 + (y - 2)^2 + (z - 2)^2 < 2 { 5 } else { 1 } }, #{ order: 6 }],
    slab: [[59], "pml", #{ eps: |x, t| 2 + 0.4 * exp(-(x - 3 - t)^2), poles: poles }, #{ reconstruction: "upwind9", stepper: "rk5" }],
    lattice: [[31, 29], "periodic", #{ eps: |x, y| if hypot(x - 3, y - 2) < 1.3 { 4 } else { 1 }, pec: |x, y| hypot(x - 4.9, y - 3.6) < 0.6 }, #{}, #{ x: -0.3, y: 0.4, z: 0.7 }],
};
for name in scenes.keys() {
    let scene = scenes[name];
    let shape = #{ cells: scene[0], boundary: scene[1] };
    for (cells, i) in scene[0] { shape[["x", "y", "z"][i]] = axes[["x", "y", "z"][i]]; }
    if scene.len > 4 { shape.k = scene[4]; }
    let point = [2.95, 2.4, 2.1].extract(0, scene[0].len);
    let sim = solver(grid(shape), medium(scene[2]), scene[3]);
    sim.add(pulse(#{ Ey: |x| exp(-(x - 2)^2), Ez: |x| 0.5 * exp(-(x - 5)^2) }));
    sim.add(source(#{ Jz: |t| 0.1 * sin(2 * t), at: point.map(|at| at - 1.5) }));
    let monitors = #{ probe: probe(#{ at: point }), fourier: fourier(#{ at: #{ x: 3.3 }, omega: [1, 2] }), flux: flux(#{ at: #{ x: 3.1 } }), budget: budget() };
    sim.add(monitors.values());
    sim.record(`${name}.h5`, #{ every: 0.5 });
    if param("from", "") != "" { sim.restore(`${param("from", "")}/${name}.ckpt`); } else { sim.run_until(0.7); }
    sim.checkpoint(`${name}.ckpt`);
    sim.run_until(1.5);
    sim.save(`${name}_end.h5`, #{ fields: ["div_D", "Sx"], slice: if point.len > 1 { #{ y: 0.1, x: [1, 5] } } else { #{} } });
    for kind in monitors.keys() { monitors[kind].save(`${name}_${kind}.csv`); }
    save([sim.energy(), sim.steps, sim.field("Ez").max()], `${name}_totals.csv`);
    print(sim);
}

// A focused beam on a rod, and the far field of that.
let g = grid(#{ x: axes.x, y: axes.y, cells: [41, 35], boundary: "pml", pml: 1.2 });
let sim = solver(g, medium(#{ eps: |x, y| if hypot(x - 3.1, y - 2.4) < 0.7 { 2 } else { 1 } }));
sim.add(beam_source(#{ at: 1, focus: [2, 2.5], waist: 0.9, signal: gaussian_signal(#{ frequency: 0.7, width: 1, delay: 3 }) }));
let far = sim.add(far_field(#{ at: #{ x: [1.7, 4.4], y: [1.2, 3.9] }, omega: [4, 5] }));
if param("from", "") != "" { sim.restore(`${param("from", "")}/beam.ckpt`); } else { sim.run_until(5); }
sim.checkpoint("beam.ckpt");
sim.run_until(8);
far.save("rod_far_field.csv");

// Runs of `scattering`, whose planes and orders cross the ranks.
let teeth = medium(#{ eps: |x, y, t| if abs(x - 3) < 0.8 && y < 3 { 1.3 + 0.1 * cos(0.45 * t) } else { 1 } });
let sim = solver(grid(#{ x: axes.x, y: axes.y, cells: [17, 15], boundary: #{ x: "pml", y: "periodic" }, pml: 4 }), teeth);
if param("from", "") != "" { sim.restore(`${param("from", "")}/teeth.ckpt`); }
sim.checkpoint("teeth.ckpt");
save(sim.scattering(#{ from: 0.5, to: 5.5, omega: 2, period: 2 * pi / 0.45, harmonics: 1, orders: 1, tolerance: 1e-2 }), "teeth_orders.csv");

// A guide that every split cuts, with a source of its mode and a port.
let guide = medium(#{ eps: |x, y| if abs(y - 2.45) < 0.6 && hypot(x - 3, y - 2.9) > 0.3 { 4 } else { 1 } });
let sim = solver(grid(#{ x: axes.x, y: axes.y, cells: [53, 41], boundary: "pml" }), guide);
sim.add(mode_source(#{ at: 2.2, omega: 3, mode: 1, signal: gaussian_signal(#{ omega: 3, width: 0.5 }) }));
let gate = sim.add(port(#{ at: 3.5, omega: [2.5, 3], count: 3 }));
if param("from", "") != "" { sim.restore(`${param("from", "")}/guide.ckpt`); } else { sim.run_until(4); }
sim.checkpoint("guide.ckpt");
sim.run_until(7);
gate.save("guide_port.csv");
save(sim.modes(#{ at: 1, omega: 3, count: 2 }), "guide_modes.csv");
