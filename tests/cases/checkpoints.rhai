// A restored run equals, bit for bit, one that went on.
import "check" as check;

let line = #{ x: [0, 20], cells: 300 };
let square = #{ x: [0, 6], y: [0, 5], cells: [48, 40], boundary: #{ x: "pml", y: "periodic" } };
let cube = #{ x: [0, 3], y: [0, 3], z: [0, 3], cells: 12, boundary: #{ x: "pec", y: "open", z: "pml" }, pml: 1.5 };
let poles = [drude(#{ wp: |t| 1 + 0.2 * sin(t), gamma: 0.1 }), lorentz(#{ w0: 3, gamma: 0.2, delta_eps: 0.5 }), debye(#{ tau: 0.7, delta_eps: 1 })];

for row in [
    ["a fast modulation, which sets the step", line, #{ eps: |x, t| 2 + 0.5 * sin(40 * t - x) }, #{}],
    ["a moving front", line, #{ eps: |x, t| if x < 4 + 0.3 * t { 1 } else { 2 } }, #{}],
    ["a switched Kerr layer", line, #{ eps: |x, t| if x > 3.13 && t > 1.2 { 3 } else { 1 }, chi3: 0.3 }, #{ form: "nonconservative" }],
    ["poles, a PML and a modulated disc", square, #{ poles: poles, eps: |x, y, t| if hypot(x - 3, y - 2) < 1.1 { 2 + 0.3 * sin(3 * t) } else { 1 } }, #{}],
    ["a tensor in 3D", cube, #{ eps: [[2, 0.2, 0], [0.2, 1.5, 0.1], [0, 0.1, |t| 2 + 0.1 * t]], sigma: 0.1 }, #{ reconstruction: "upwind5" }],
    ["FDTD", #{ x: [0, 6], y: [0, 5], cells: 60, boundary: "open" }, #{ eps: |x, t| 2 + 0.3 * sin(x - t) }, #{ method: "fdtd" }],
] {
    let yee = row[0] == "FDTD";
    let make = || {
        let sim = solver(grid(row[1]), medium(row[2]), row[3]);
        sim.add(pulse(#{ Ey: |x| exp(-(x - 2)^2), Ez: |x| 0.5 * exp(-(x - 1.5)^2) }));
        if !yee { sim.add(source(#{ Jz: |x, t| exp(-(x - 1)^2) * sin(2 * t) })); }
        sim
    };
    let watch = |sim| {
        let monitors = if yee { [] } else { [[probe(#{ at: 2.2 }), "Ez"], [fourier(#{ at: 1.7, omega: [1, 2] }), "Ez"], [flux(#{ at: 2.5, omega: [1, 2] }), "spectrum"], [budget(), "residual"]] };
        monitors.push([history(#{ every: 0.25 }), "Ez"]);
        for entry in monitors { sim.add(entry[0]); }
        monitors
    };
    let first = make();
    let seen = watch(first);
    first.run_until(1.6);
    first.checkpoint("state.ckpt");
    first.run_until(3);

    for early in [true, false] {
        let second = make();
        let again = if early { watch(second) } else { [] };
        second.restore("state.ckpt");
        if !early { again = watch(second); }
        second.run_until(3);
        let gaps = ["Ey", "Ez", "Hy", "Hz"].map(|name| (first.field(name) - second.field(name)).norm(inf));
        for (entry, i) in seen { gaps.push((entry[0].field(entry[1]) - again[i][0].field(entry[1])).norm(inf)); }
        check::holds(`${row[0]}, with monitors added ${if early { "before" } else { "after" }}`, max(gaps) == 0 && first.steps == second.steps && first.energy() > 0);
    }
}

// A periodic checkpoint, restored into a solver without the pulse, and into the one that wrote it.
let empty = || solver(grid(line), medium(#{ eps: |t| 2 + sin(9 * t) }));
let sim = empty();
sim.add(pulse(#{ center: 5, width: 1 }));
sim.record("frames.h5", #{ every: 0.5 });
sim.checkpoint("state.ckpt", #{ every: 2 });
sim.run_until(5.5);
let whole = load("frames.h5").field("Ey");
sim.restore("state.ckpt");
check::holds("a record keeps its frames until the run goes on", sim.t == 4 && load("frames.h5").t.len == 12);
sim.run_until(4);
check::holds("then it is cut back", load("frames.h5").t.len == 9);
sim.run_until(5.5);
check::holds("and goes on", (load("frames.h5").field("Ey") - whole).norm(inf) == 0);
let other = empty();
check::holds("resume says whether there was a file", !other.resume("none.ckpt") && other.resume("state.ckpt"));
other.record("frames.h5", #{ every: 0.5 });
other.run_until(5.5);
check::holds("another solver goes on with the record", (load("frames.h5").field("Ey") - whole).norm(inf) == 0);
