// A point beside a surface reads its own side, by every means of reading.
import "../check" as check;

let last = |monitor, name| monitor.field(name)[-1];
let offsets = [-2.4, -1.3, -0.7, -0.3, -0.05, 0.05, 0.3, 0.7, 1.3, 2.4];

// A uniform current of −1 leaves D = t, whatever the medium. Gives the worst relative error of Ex at t = 1.
let charged = |material, surface, exact, with_at| {
    let sim = solver(grid(#{ x: [0, 2], resolution: 16 }), medium(material), #{ max_dt: 0.02 });
    sim.add(source(#{ Jx: -1 }));
    let places = offsets.map(|offset| surface + offset / 16);
    let probes = places.map(|x| sim.add(probe(#{ at: x, fields: ["Ex"] })));
    sim.run_until(1);
    let read = |x, i| [last(probes[i], "Ex")] + if with_at { [sim.field("Ex").at(x)] } else { [] };
    max(places.map(|x, i| max(read(x, i).map(|value| abs(value / exact(x) - 1)))))
};
for s in [1, 1.011, 1.04, 1.06] {
    let eps = |x| if x > s { 12 } else { 1 };
    check::below(`normal E at a surface at ${s}`, charged(#{ eps: eps }, s, |x| 1 / eps(x), true), 1e-6);
}
let slot = |x| if abs(x - 1.02) < 0.015 { 1 } else { 12 };
check::below("in a slot thinner than a cell", charged(#{ eps: slot }, 1.02, |x| 1 / slot(x), false), 1e-6);
let inside = |value, outside| |x| if x > 1.02 { value } else { outside };
check::below("a tensor", charged(#{ eps: [inside(5, 2), 3, 3] }, 1.02, inside(0.2, 0.5), true), 1e-6);
check::below("Kerr's law", charged(#{ eps: inside(1.5, 1), chi3: inside(2, 0) }, 1.02, inside(0.5, 1), false), 1e-6);
check::below("a layer that grows in time", charged(#{ eps: |x, t| if x > 1.02 { 1 + 3 * t } else { 1 } }, 1.02, inside(0.25, 1), true), 1e-6);
check::below("a conductivity", charged(#{ sigma: inside(2, 0) }, 1.02, inside((1 - exp(-2)) / 2, 1), false), 1e-6);
check::below("a plasma", charged(#{ poles: [drude(#{ wp: inside(2, 0), gamma: 0 })] }, 1.02, inside(sin(2) / 2, 1), false), 1e-6);

// A radial current in a rod or a ball leaves a radial D, and E = D/eps.
for axes in [2, 3] {
    let size = |x, y, z| x^2 + y^2 + if axes == 3 { z^2 } else { 0 };
    let eps = |x, y, z| if size(x, y, z) < 0.25 { 4 } else { 1 };
    let box = #{ x: [-1.25, 1.25], y: [-1.25, 1.25], cells: if axes == 3 { 24 } else { 60 } };
    let currents = #{ Jx: |x, y, z| -x * exp(-4 * size(x, y, z)), Jy: |x, y, z| -y * exp(-4 * size(x, y, z)) };
    if axes == 3 { box.z = box.x; currents.Jz = |x, y, z| -z * exp(-4 * size(x, y, z)); }
    let sim = solver(grid(box), medium(#{ eps: eps }));
    sim.add(source(currents));
    let radii = [0.45, 0.49, 0.51, 0.55];
    let ray = if axes == 3 { [0.8, 0.48, 0.36] } else { [0.8, 0.6] };
    let probes = radii.map(|r| sim.add(probe(#{ at: ray.map(|part| part * r), fields: ["Ex"] })));
    sim.run_until(0.3);
    let errors = radii.map(|r, i| abs(last(probes[i], "Ex") / (0.3 * 0.8 * r * exp(-4 * r^2) / eps(r, 0, 0)) - 1));
    check::below(`a curved surface in ${axes}D`, max(errors), if axes == 3 { 0.1 } else { 0.05 });
}

// Light at 30° on glass, with H along z. On the surface Hz = 1 + r, Ey = cos 30° (1 − r), and Ex = Hz sin 30°/eps.
let s = 2.013;
let sim = solver(grid(#{ x: [0, 3], y: [0, 4], cells: [120, 16], boundary: #{ x: "pml", y: "periodic" } }), medium(#{ eps: |x| if x > s { 2.25 } else { 1 } }));
let wave = continuous_wave(#{ frequency: 0.5 });
sim.add(source(#{ at: 0.5, Mz: |y, t| 2 * cos(pi / 6) * cos(pi * y / 2) * wave(t) }));
let sides = [s - 0.002, s + 0.002];
let points = sides.map(|x| sim.add(fourier(#{ at: [x, 1], frequency: 0.5, during: [16, 24], fields: ["Ex"] })));
let planes = sides.map(|x| sim.add(fourier(#{ at: x, frequency: 0.5, during: [16, 24], fields: ["Ey", "Hz"] })));
let gates = sides.map(|x| sim.add(flux(#{ at: x, frequency: 0.5, during: [16, 24] })));
let lines = sides.map(|x| sim.add(probe(#{ at: x, fields: ["Ex"] })));
let slices = sides.map(|x| sim.add(history(#{ every: 24, slice: #{ x: x }, fields: ["Ex"] })));
sim.run_until(24);
let cosines = [cos(pi / 6), sqrt(1 - 1 / 9) / 1.5];
let r = (cosines[0] - cosines[1]) / (cosines[0] + cosines[1]);
for i in 0..2 {
    check::relative(`oblique light, side ${i}: normal E`, points[i].field("Ex"), (1 + r) / 2 / [1, 2.25][i], 0.02);
    check::relative("  tangential E", planes[i].field("Ey").at(0), cosines[0] * (1 - r), 0.02);
    check::relative("  tangential H", planes[i].field("Hz").at(0), 1 + r, 0.02);
    check::relative("  flux", gates[i].field("spectrum"), cosines[0] * (1 - r^2), 0.02);
    let line = last(lines[i], "Ex");
    check::below("  a slice against a probe", max(line.values.map(|value, j| abs(value - last(slices[i], "Ex")[j]))), 1e-12);
    check::near("  `at` against a probe", sim.field("Ex").at(sides[i], 1), line.at(1), 0.015);
}

// H doubles on a mirror, and nothing is inside it.
for s in [8, 8.01, 8.025] {
    let sim = solver(grid(#{ x: [0, 10], resolution: 32 }), medium(#{ pec: |x| x >= s }));
    sim.add(pulse(#{ center: 4, width: 1 }));
    let seen = [s - 0.01, s, s + 0.003].map(|x| sim.add(probe(#{ at: x })));
    let gate = sim.add(flux(#{ at: s }));
    sim.run_until(4);
    if s == 8 { check::near("`at` on a mirror", sim.field("Hz").at(8), 2, 5e-4); }
    sim.run_until(6);
    check::below(`H at a mirror at ${s}`, max([0, 1].map(|i| abs(seen[i].field("Hz").peak() - 2))), 1e-3);
    check::below("  flux into it", gate.field("energy").norm(inf), 0.02);
    check::holds("  inside it", seen[2].field("Hz").norm(inf) == 0 && seen[2].field("eps").min() == 1);
}

// Between plates, a plane wave has the same normal E and tangential H up to each plate.
let sim = solver(grid(#{ x: [0, 8], y: [0, 1], resolution: 16 }), medium(#{ pec: |y| y < 0.21 || y > 0.8 }));
sim.add(pulse(#{ center: 3, width: 1 }));
let seen = [0.21, 0.25, 0.79].map(|y| sim.add(probe(#{ at: [4, y] })));
sim.run_until(1);
check::below("between plates", max(seen.map(|one| abs(last(one, "Ey") - 1) + abs(last(one, "Hz") - 1))), 1e-3);

// The scheme's error alternates from cell to cell at an open wall, and reading there must not magnify it.
for scheme in ["weno5z", "upwind9"] {
    let sim = solver(grid(#{ x: [0, 12], cells: 240, boundary: "open" }), medium(#{}), #{ reconstruction: scheme, cfl: 1 });
    sim.add(pulse(#{ center: 6, width: 1.5 }));
    let seen = sim.add(probe(#{ at: 12 }));
    sim.run_until(5);
    check::below(`on an open wall, ${scheme}`, max([last(seen, "Ey"), sim.field("Ey").at(12)].map(|e| abs(e - exp(-1 / 2.25)))), 0.03);
}

// The ends of a periodic axis meet in a surface, and lengths may be in metres.
let eps = |x| if x > 0.5e-6 { 4 } else { 1 };
let sim = solver(grid(#{ x: [0, 1e-6], cells: 20, boundary: "periodic", units: "si" }), medium(#{ eps: eps }));
sim.add(source(#{ Jx: -eps0 * 1e15 }));
let places = [1e-9, 0.499e-6, 0.5e-6, 0.501e-6, 0.999e-6];
let seen = places.map(|x| sim.add(probe(#{ at: x, fields: ["Ex", "energy"] })));
sim.run_until(1e-15);
check::below("a periodic seam, in SI", max(places.map(|x, i| abs(last(seen[i], "Ex") * eps(x) - 1) + abs(last(seen[i], "energy") * 2 * eps(x) / eps0 - 1))), 1e-9);
