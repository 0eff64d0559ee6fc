// The paper's nonlinear flowing medium: its waterfalls, the path of the peak, and dI_max/dt.
//
// D = ηE + χ³E³ and B = ηH + χ³H³, where η is 1.5 with or without the moving bump.
// The bump compresses the pulse; the shock that χ³ forms wears it down. ∫D is conserved to rounding
// until a wave meets a wall, as the weak one does that a shock sends backward.
let cells = param("cells", 6144);
let chi3 = param("chi3", 0.1);

fn film(cells, delta, chi3, form) {
    let eta = moving_gaussian(#{ background: 1.5, delta: delta, center: 25, width: 5, velocity: 0.59 });
    let material = medium(#{ eps: eta, mu: eta, chi3: chi3, chi3_m: chi3 });
    let sim = solver(grid(#{ x: [0, 300], cells: cells }), material, #{ reconstruction: "weno5", unknowns: "averages", form: form });
    sim.add(pulse(#{ center: 10, width: 2 }));
    let before = sim.field("D").integral();
    let frames = sim.add(history(#{ every: 274.5 / 60, fields: ["I", "n"] }));
    sim.run_until(274.5);
    let change = format(sim.field("D").integral() - before, "9.1e");
    print(`bump ${format(delta, "4")}, chi3 ${format(chi3, "3")}, ${format(form, "<15")}: I_max ${format(sim.field("I").max(), ".3f")}, ∫D changed by ${change}`);
    frames
}

let resting = film(cells, 0, chi3, "conservative");
let flowing = film(cells, 0.15, chi3, "conservative");
let linear = film(cells, 0.15, 0, "conservative");
film(cells, 0.15, chi3, "nonconservative");

let waterfall = #{ field: "I", overlay: "n", kind: "waterfall", xlim: [0, 210] };
resting.plot("nonlinear_resting.png", waterfall + #{ title: "Kerr medium at rest" });
flowing.plot("nonlinear_flowing.png", waterfall + #{ title: "Kerr medium with the moving bump" });

let fields = [linear.field("I"), flowing.field("I")];
let labels = ["χ³ = 0", `χ³ = ${chi3}`];
plot(fields.map(|I| I.argmax("x")), "nonlinear_path.png", #{ labels: labels, ylabel: "x of I_max" });
plot(fields.map(|I| I.peak("x")), "nonlinear_peak.png", #{ labels: labels, ylabel: "I_max" });
plot(fields.map(|I| I.peak("x").derivative("t")), "nonlinear_rate.png", #{ labels: labels, ylabel: "dI_max/dt" });
