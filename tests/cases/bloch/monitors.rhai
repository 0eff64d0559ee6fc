// What monitors, files and checkpoints hold of complex fields.
import "../check" as check;

// A plane wave with |E| = 2 and k = (2, 1.5), in eps = 4: ω = 1.25.
let ring = grid(#{ x: [0, 1], cells: 24, boundary: "periodic", k: #{ x: 2, y: 1.5 } });
let wave = |x, t| 2 * exp(1j * (2 * x - 1.25 * t));
for method in ["wave", "staggered"] {
    let sim = solver(ring, medium(#{ eps: 4 }), #{ method: method, max_dt: 0.04 });
    sim.add(pulse(#{ Ez: |x| wave(x, 0), Hx: |x| 1.2 * wave(x, 0), Hy: |x| -1.6 * wave(x, 0) }));
    let seen = sim.add(probe(#{ at: 0.99, fields: ["Ez", "Ez_imag"] }));
    let gate = sim.add(flux(#{ at: 0.3 }));
    let steady = sim.add(fourier(#{ omega: [-1.25, 1.25], during: [0, 3.2 * pi] }));
    let frames = sim.add(history(#{ every: 2 }));
    sim.record("wave.h5", #{ every: 2 });
    sim.run_until(12);
    let now = |x| wave(x, 12);
    check::below(`${method}: the field`, sim.complex("Ez").error(now).max, 1e-6);
    check::below("  its parts", sim.field("Ez").error(|x| now(x).re).max + sim.field("Ez_imag").error(|x| now(x).im).max, 1e-6);
    check::near("  beside a Bloch wall", sim.complex("Ez").at(0.999), now(0.999), 1e-6);
    check::below("  its derivative", sim.complex("Ez").derivative().error(|x| 2j * now(x)).max, 1e-6);
    check::below("  a probe", seen.complex("Ez").error(|t| wave(0.99, t)).max + seen.field("Ez").error(|t| wave(0.99, t).re).max, 1e-6);
    check::below("  the amplitude at ω", steady.complex("Ez").slice(#{ omega: 1.25 }).error(|x| wave(x, 0)).max, 1e-6);
    check::below("  and at −ω", steady.field("Ez").slice(#{ omega: -1.25 }).norm(inf), 1e-6);
    check::near("  the energy, ε|E|²", sim.energy(), 16, 1e-5);
    check::below("  the flux, Re(E × H*)", (gate.field("power") - 6.4).norm(inf) + (sim.field("Sy") - 4.8).norm(inf), 1e-5);
    check::below("  a history and a record", frames.complex("Ez").error(wave).max + load("wave.h5").complex("Ez").error(wave).max, 1e-6);
    check::near("  a record beside the wall", load("wave.h5").complex("Ez").at(4, 0.999), wave(0.999, 4), 1e-6);
}

// A busy run: its budget closes, and a checkpoint changes no bit.
fn busy(method) {
    let plane = grid(#{ x: [0, 4], y: [0, 1], cells: [64, 12], boundary: #{ x: "pml", y: "periodic" }, pml: 1, k: #{ y: 1.1, z: 0.6 } });
    let bump = |x, y| exp(-4 * (x - 2.5)^2) * (1 + 0.5 * cos(2 * pi * y));
    let material = #{ eps: |x, y, t| 1 + bump(x, y) * (1 + 0.3 * sin(3 * t)), sigma: |x, y| 0.2 * bump(x, y), poles: [lorentz(#{ w0: 4, gamma: 0.2, delta_eps: |x, y| bump(x, y) })] };
    let sim = solver(plane, medium(material), #{ method: method });
    sim.add(source(#{ Jy: |x, y, t| exp(-4 * (x - 1.5)^2 - (t - 3)^2 + 1j * (1.1 * y - 3 * t)) }));
    [sim] + [budget(), probe(#{ at: [3, 0.2] }), fourier(#{ at: [3, 0.2], omega: 3 })].map(|monitor| sim.add(monitor))
}
for method in ["wave", "staggered"] {
    let whole = busy(method);
    whole[0].run_until(3);
    whole[0].checkpoint("half.ckpt");
    let resumed = busy(method);
    resumed[0].restore("half.ckpt");
    let runs = [whole, resumed].map(|run| {
        run[0].run_until(5);
        [run[0].complex("Ez").values, run[1].field("residual").values, run[2].complex("Hx").values, run[3].complex("Ey")]
    });
    check::holds(`${method}: the same through a checkpoint`, runs[0] == runs[1]);
    check::below("  the budget's residual", whole[1].field("residual").norm(inf) / whole[1].field("sources")[-1], 1e-3);
}

// Gauss's law holds with the missing axis too.
let sim = solver(grid(#{ x: [0, 8], resolution: 20, k: #{ y: 2 } }), medium(#{}), #{ method: "staggered" });
sim.add(pulse(#{ Hz: |x| exp(-(x - 4)^2) }));
sim.run_until(1);
check::below("no charge appears", sim.complex("div_D").norm(inf), 1e-6);
