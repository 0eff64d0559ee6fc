// Monitors and spectra, on waves that are known in closed form.
import "check" as check;

let bell = |u| exp(-u^2);
let line = grid(#{ x: [0, 30], resolution: 24, boundary: "pml" });

// The pulse passes the monitors at x = 12.34 before eps jumps from 1 to 4.
let sim = solver(line, medium(#{ eps: |t| if t < 12 { 1 } else { 4 } }));
sim.add(pulse(#{ center: 6, width: 1 }));
let detector = sim.add(probe(#{ at: 12.34 }));
let transform = sim.add(fourier(#{ at: 12.34, omega: 2 }));
let gate = sim.add(flux(#{ at: 12.34 }));
let books = sim.add(budget());
sim.run_until(11.9);
let seen = detector.field("Ey");
check::below("probe between cells", (seen - sample(|t| bell(t - 6.34), seen)).norm(inf), 1e-4);
check::near("fourier: real part", transform.real("Ey"), sqrt(pi) * exp(-1) * cos(2 * 6.34), 1e-5);
check::near("fourier: imaginary part", transform.imag("Ey"), sqrt(pi) * exp(-1) * sin(2 * 6.34), 1e-5);
check::relative("flux: energy", gate.field("energy")[-1], sqrt(pi / 2), 1e-5);
sim.run_until(13);
check::near("probe of eps", detector.field("eps")[-1], 4, 1e-12);
check::near("forward wave", sim.field("forward").at(18.5), 0.375, 1e-5);
check::near("backward wave", sim.field("backward").at(17.5), -0.125, 1e-5);
check::holds("the fields decay", sim.run_until_decayed());
check::relative("budget: the work of a jump", books.field("modulation")[-1], -0.375 * sqrt(pi / 2), 1e-5);
check::relative("budget: outflow", books.field("outflow")[-1], 0.625 * sqrt(pi / 2), 1e-4);

let sim = solver(line, medium(#{}));
sim.add(pulse(#{ center: 10, width: 3, wavelength: 2 }));
check::near("k spectrum: its peak", sim.field("Ey").spectrum().argmax(), pi, 1e-2);

// A line current radiates ωI²/8, and a current that ends leaves the charge −∫div J dt.
let plane = grid(#{ x: [-1.5, 1.5], y: [-1.5, 1.5], resolution: 16, boundary: "pml" });
let sim = solver(plane, medium(#{}), #{ reconstruction: "upwind7" });
sim.add(source(#{ at: [0.02, 0.1], Jz: continuous_wave(#{ omega: pi, rise: 6 }) }));
let cage = sim.add(flux(#{ at: #{ x: [-1, 1], y: [-1, 1] }, omega: pi, during: [10, 18] }));
sim.run_until(18);
check::relative("a line current's power through a box", cage.field("spectrum"), pi / 8, 1e-3);

let sim = solver(plane, medium(#{}), #{ reconstruction: "upwind7" });
sim.add(source(#{ Jx: |x, y| exp(-4 * (x^2 + y^2)) }));
sim.run_until(0.5);
check::near("div D", sim.field("div_D").at(0.25, 0), exp(-0.25), 1e-3);

// Everything at once, in both forms: they share no update formula.
let fields = ["conservative", "nonconservative"].map(|form| {
    let wobble = |x, t| 0.2 * sin(2 * t - x) * bell((x - 15) / 2);
    let eps = [[2, 0, 0], [0, |x, t| 2 + wobble(x, t), wobble], [0, wobble, 1.5]];
    let poles = [lorentz(#{ w0: |t| 6 + sin(t), gamma: 0.3, delta_eps: 0.5 }), drude(#{ wp: 0.5, gamma: 0.1 })];
    let sim = solver(line, medium(#{ eps: eps, chi3: 0.05, sigma: |t| 0.02 * t, poles: poles }), #{ form: form, reconstruction: "upwind9", cfl: 1 });
    sim.add(source(#{ Jy: |x, t| bell(x - 12) * bell((t - 5) / 1.5) * sin(2 * t) }));
    sim.run_until(12);
    sim.field("Ez")
});
check::below("tensor, Kerr, poles, loss and a source: gap between the forms", (fields[0] - fields[1]).norm(inf) / fields[0].norm(inf), 1e-4);
