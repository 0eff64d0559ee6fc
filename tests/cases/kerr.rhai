import "check" as check;

// A Kerr wave past its shock at t = 1.28. Offsets make both integrals nonzero.
for reconstruction in ["weno5", "weno5z", "weno7z", "weno9z"] {
    let sim = solver(grid(#{ x: [0, 1], cells: 400, boundary: "periodic" }), medium(#{ chi3: 0.1 }), #{ reconstruction: reconstruction });
    sim.add(pulse(#{ profile: |x| 0.2 + sin(2 * pi * x) }));
    let totals = || ["Dy", "Bz"].map(|name| sim.field(name).integral());
    let before = totals();
    sim.run_until(3);
    check::below(`Kerr shock, ${reconstruction}: drift of ∫D and ∫B`, max(totals().map(|total, i| abs(total - before[i]))), 1e-12);
    let e = sim.field("Ey");
    let variation = 0;
    let steepest = 0;
    for i in 0..e.len {
        variation += abs(e[i] - e[i - 1]);
        steepest = max(steepest, abs(e[i] - e[i - 1]));
    }
    check::above(`Kerr shock, ${reconstruction}: the largest jump between cells`, steepest, 0.2);
    // One rise and one fall add up to twice the range. Any ringing adds to that.
    check::below(`Kerr shock, ${reconstruction}: variation beyond twice the range`, variation / (2 * (e.max() - e.min())) - 1, if reconstruction.contains("5") { 3e-3 } else { 3e-2 });
}

// A 2D medium that moves, with both polarisations coupled by every nonlinearity.
let material = #{ eps: |x, y, t| 2 + 0.5 * sin(2 * pi * (x + y - t)), chi2: 0.05, chi3: |t| 0.1 + 0.05 * sin(t), B: |H| H + 0.2 * H^3 / (1 + H^2) };
fn coupled(cells, material, options) {
    let sim = solver(grid(#{ x: [0, 1], y: [0, 1], cells: cells, boundary: "periodic" }), medium(material), options);
    sim.add(pulse(#{ Ez: |x, y| 0.3 + 0.5 * sin(2 * pi * x), Ey: |x| 0.4 * cos(2 * pi * x), Hz: |y| 0.2 + 0.3 * cos(2 * pi * y) }));
    sim
}
let sim = coupled(64, material, #{});
let totals = || ["Dx", "Dy", "Dz", "Bx", "By", "Bz"].map(|name| sim.field(name).integral());
let before = totals();
sim.run_until(0.3);
check::below("coupled 2D medium: drift of ∫D and ∫B", max(totals().map(|total, i| abs(total - before[i]))), 1e-12);
let other = coupled(64, material, #{ form: "nonconservative" });
other.run_until(0.3);
check::below("coupled 2D medium: gap between the two forms", sim.field("Ez").error(other).max, 1e-5);
let yee = coupled(256, material, #{ method: "fdtd" });
yee.run_until(0.3);
check::below("coupled 2D medium: gap to FDTD on a finer grid", sim.field("Ez").error(yee).max, 2e-4);

// The third harmonic after a distance of 10.
let sim = solver(grid(#{ x: [0, 1], cells: 96, boundary: "periodic" }), medium(#{ chi3: 1e-3 }));
sim.add(pulse(#{ wavelength: 1 }));
sim.run_until(10);
let e = sim.field("Ey");
let harmonic = |n| 2 * hypot((e * sample(|x| cos(2 * pi * n * x), e)).integral(), (e * sample(|x| sin(2 * pi * n * x), e)).integral());
check::relative("third harmonic", harmonic(3), 3 * 1e-3 * 2 * pi * 10 / 8, 0.01);
check::below("even harmonics", harmonic(2) + harmonic(4), 1e-12);

// D and E are inverted to rounding, from weak fields to very strong ones.
for material in [#{ eps: 2, chi3: 0.5 }, #{ chi2: 0.3, chi3: 0.2 }, #{ D: |E, x| E * if x < 0 { 2 + E^2 } else { 1 + 3 * E^2 } }, #{ D: |E| 3 * E + E^5 }, #{ D: |E| E + tanh(5 * E) }] {
    let sim = solver(grid(#{ x: [-1, 1], cells: 400 }), medium(material));
    let given = |x| sign(x) * 10^(16 * abs(x) - 12);
    sim.add(pulse(#{ Ey: given }));
    check::below(`inversion of ${material.keys()}`, (sim.field("Ey") / sample(given, sim.grid) - 1).norm(inf), 1e-14);
}

// A wave along the diagonal of a periodic square is the same all along each crest, at the walls too.
let wave = |size| |x, y| size * sin(2 * pi * (x + y));
for material in [#{ chi3: 0.3 }, #{ chi3_m: 0.3 }] {
    for components in [["Ez", "Hx", "Hy"], ["Hz", "Ey", "Ex"]] {
        let sim = solver(grid(#{ x: [0, 1], y: [0, 1], cells: 64, boundary: "periodic" }), medium(material), #{ method: "fdtd" });
        let fields = #{};
        for (size, i) in [1, 0.7, -0.7] { fields[components[i]] = wave(size); }
        sim.add(pulse(fields));
        sim.run_until(0.1);
        let field = sim.field(components[0]);
        check::near(`FDTD along a crest: ${material.keys()[0]}, ${components[0]}`, field.at(0.3, 0.01), field.at(0.05, 0.26), 1e-12);
    }
}
