// Orders of convergence against exact answers.
import "check" as check;

for form in ["conservative", "nonconservative"] {
    // 1/eps falls from 1 to 1/4 as a tanh of width 0.1.
    let switched = convergence([64, 128], |cells| {
        let sim = check::ring(cells, #{ eps: |t| 1 / (0.625 - 0.375 * tanh((t - 1.5) / 0.1)) }, #{ form: form });
        sim.run_until(3);
        let found = check::amplitudes(sim, 4);
        abs(found[0] - 0.3648163615) + abs(found[1] - 0.0899498618)
    });
    check::above(`smooth switch, ${form}: order`, switched.order, 4);

    // On the characteristic that rests in the grating, E grows as exp(0.2πt).
    let luminal = convergence([512, 1024], |cells| {
        let eta = |x, t| 1 + 0.1 * cos(2 * pi * (x - t));
        let sim = solver(grid(#{ x: [0, 1], cells: cells, boundary: "periodic" }), medium(#{ eps: eta, mu: eta }), #{ form: form });
        sim.add(pulse(#{ Ey: 1, Hz: 1 }));
        sim.run_until(3);
        sim.field("Ey").at(0.75) - exp(0.6 * pi)
    });
    check::above(`luminal grating, ${form}: order`, luminal.order, 4);

    // A simple wave, E = E₀(x − t/√(1 + 3χE²)), as a polynomial, as a closure, and as one that is not recognised as Kerr's.
    for material in [#{ chi3: 0.1 }, #{ D: |E| E + 0.1 * E^3 }, #{ D: |E| E + 0.1 * E^3 * (1 + E^2) / (E^2 + 1) }] {
        let kerr = convergence([256, 512], |cells| {
            let sim = solver(grid(#{ x: [0, 1], cells: cells, boundary: "periodic" }), medium(material), #{ form: form });
            sim.add(pulse(#{ profile: |x| sin(2 * pi * x) }));
            sim.run_until(0.6);
            sim
        }, #{ reference: |x, t| {
            let e = 0;
            for round in 0..80 { e = sin(2 * pi * (x - t / sqrt(1 + 0.3 * e^2))); }
            e
        } });
        check::above(`Kerr wave by ${material.keys()[0]}, ${form}: order`, kerr.order, 4);
    }
}

// The time error alone: the grid is fine enough not to count.
let in_time = convergence([1, 2], |refinement| {
    let sim = check::ring(48, #{ eps: |t| 1 / (0.625 - 0.375 * tanh((t - 1.5) / 0.1)) }, #{ reconstruction: "upwind9", max_dt: 0.02 / refinement });
    sim.run_until(3);
    check::amplitudes(sim, 4)[1] - 0.0899498618
});
check::above("smooth switch: order in dt", in_time.order, 3.9);

// Every reconstruction has its own order, once the step is short enough.
for name in ["weno5", "weno5z", "weno7z", "weno9z", "upwind5", "upwind7", "upwind9"] {
    let order = if name.contains("5") { 5 } else if name.contains("7") { 7 } else { 9 };
    let study = convergence([16, 32], |cells| {
        let sim = check::ring(cells, #{}, #{ reconstruction: name, cfl: 0.02 });
        sim.run_until(0.25);
        sim
    }, #{ reference: |x, t| sin(2 * pi * (x - t)) });
    check::above(`${name}: order in space`, study.order, order - 0.2);
}
