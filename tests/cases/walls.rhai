import "check" as check;

fn bell(u) { exp(-u^2) }

// A pulse goes 8 to a wall and 4 back. Each kind of wall has its own sign.
for method in [#{}, #{ method: "fdtd" }] {
    let tolerance = if "method" in method { 2e-3 } else { 2e-5 };
    for wall in [["pec", -1, 6], ["pmc", 1, 6], ["periodic", 1, -6], ["open", 0, 0]] {
        let worst = 0;
        for polarization in ["y", "z"] {
            for heading in [1, -1] {
                let sim = solver(grid(#{ x: [-10, 10], cells: 803, boundary: wall[0] }), medium(#{ eps: 4 }), method);
                sim.add(pulse(#{ center: 2 * heading, width: 1, direction: heading, polarization: polarization }));
                sim.run_until(24);
                worst = max(worst, sim.field(`E${polarization}`).error(|x| wall[1] * bell(x - heading * wall[2])).max);
            }
        }
        check::below(`${wall[0]} ${method.values()}`, worst, tolerance);
    }
}

// A plane pulse along y equals one along x, for any thin grid across it.
for cells in [1, 2, 5, 9] {
    let sim = solver(grid(#{ x: [0, 1], y: [-10, 10], cells: [cells, 600], boundary: #{ x: "pmc", y: ["open", "pec"] } }), medium(#{}));
    sim.add(pulse(#{ center: 2, width: 1, direction: "y", polarization: "z" }));
    sim.run_until(12);
    check::below(`a strip ${cells} cells wide`, sim.field("Ez").error(|y| -bell(y - 6)).max, 2e-5);
}

// Open walls let a 2D pulse out and stay quiet, beside a lens and a rod too.
for options in [#{}, #{ reconstruction: "upwind9" }, #{ method: "fdtd" }] {
    for polarization in ["Ez", "Hz"] {
        let eps = |x, y| if (x - 1)^2 + y^2 < 1 { 6 } else { 1 + exp(-x^2 - (y - 3)^2) };
        let sim = solver(grid(#{ x: [-4, 4], y: [-4, 4], cells: 56, boundary: "open" }), medium(#{ eps: eps }), options);
        let start = #{};
        start[polarization] = |x, y| (x + 1.5) * bell(hypot(x + 1.5, y + 1));
        sim.add(pulse(start));
        let energy = sim.energy();
        sim.run_until(200);
        check::below(`open box, ${polarization} ${options.values()}: energy left`, sim.energy() / energy, 1e-4);
    }
}

// A closed box with strong contrasts never gains energy.
for options in [#{}, #{ reconstruction: "upwind9" }, #{ cfl: 3 }, #{ form: "nonconservative" }] {
    let eps = |x, y| if (x - 1)^2 + y^2 < 1 || (x + 0.3 * y > -2.2 && x + 0.3 * y < -2) { 100 } else { 1 };
    let sim = solver(grid(#{ x: [-4, 4], y: [-4, 4], cells: 48 }), medium(#{ eps: eps, mu: |y| if y > 2.03 { 9 } else { 1 } }), options);
    sim.add(pulse(#{ Hz: |x, y| bell(hypot(x + 0.5, y + 2)), Ez: |x, y| bell(hypot(x + 0.5, y + 2)) }));
    let energy = sim.energy();
    sim.run_until(150);
    check::below(`closed box with eps 100 ${options.values()}: energy left`, sim.energy() / energy, 1);
}

// The result does not depend on the scale of the fields.
for reconstruction in ["weno5", "weno5z", "weno7z", "weno9z"] {
    let runs = [1, 1e-12, 1e12, 1e-100].map(|scale| {
        let sim = solver(grid(#{ x: [0, 10], cells: 200 }), medium(#{ eps: |x| 2 + sin(x) }), #{ reconstruction: reconstruction });
        sim.add(pulse(#{ profile: |x| if abs(x - 3) < 1 { scale } else { 0 } }));
        sim.run_until(0.7);
        sim.field("Ey") / scale
    });
    check::below(`${reconstruction}: fields of 1e-12, 1e12 and 1e-100`, max(runs.map(|run| run.error(runs[0]).max)), 1e-7);
}

// Rows without any field are skipped. A trace of field everywhere prevents that, and must change nothing.
for shape in [[3000], [40, 400], [6, 70, 90]] {
    for reconstruction in ["weno5z", "upwind7"] {
        let fields = [0, 1e-200].map(|trace| {
            let extent = #{ cells: shape, boundary: "periodic" };
            for (cells, i) in shape { extent[["x", "y", "z"][i]] = [0, cells]; }
            let sim = solver(grid(extent), medium(#{ eps: |x| 2 + sin(x / 3) }), #{ reconstruction: reconstruction });
            let far = |x, y, z| [x - 500, y - 30, z - 20][shape.len - 1]^2 + if shape.len == 3 { (y - 30)^2 } else { 0 };
            sim.add(pulse(#{ Ez: |x, y, z| max(1 - far(x, y, z) / 200, 0)^6 + trace }));
            sim.run_until([60, 8, 2][shape.len - 1]);
            sim.field("Ez")
        });
        check::below(`skipping dark rows in ${shape.len}D, ${reconstruction}`, (fields[0] - fields[1]).norm(inf), 1e-14);
    }
}
