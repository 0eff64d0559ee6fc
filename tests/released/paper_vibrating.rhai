// The paper's vibrating medium: Table 1, its convergence plot and its waterfall.
//
// eps = mu = 2 + sin(12πt/200). At t = 100 the pulse has its first shape again, moved by 100/√3.
// San Roman Alerigi, Ketcheson and Ooi, "A high-order finite volume method for Maxwell's equations
// in heterogeneous and time-varying media".
let sizes = param("cells", [128, 256, 512, 1024, 2048, 4096]);

// `step` is dt/dx.
fn start(cells, step, options) {
    let eta = vibrating(#{ background: 2, delta: 1, period: 100 / 3 });
    let g = grid(#{ x: [0, 100], cells: cells });
    let sim = solver(g, medium(#{ eps: eta, mu: eta }), options + #{ max_dt: step * g.spacing });
    sim.add(pulse(#{ center: 10, width: 2 }));
    sim
}

let paper = #{ reconstruction: "weno5", unknowns: "averages" };
let schemes = [
    ["paper's scheme, conservative", 2.4, paper],
    ["paper's scheme, non-conservative", 2.4, paper + #{ form: "nonconservative" }],
    ["upwind9, dt = 0.6 dx", 0.6, #{ reconstruction: "upwind9" }],
];
let studies = [];
for scheme in schemes {
    let study = convergence(sizes, |cells| {
        let sim = start(cells, scheme[1], scheme[2]);
        sim.run_until(100);
        sim
    }, #{ name: scheme[0], reference: |x| exp(-((x - 10 - 100 / sqrt(3)) / 2)^2) });
    print(`${study}` + "\n");
    studies.push(study);
}
plot(studies, "vibrating_convergence.png", #{ title: "Vibrating medium" });

let sim = start(1024, 2.4, paper);
let film = sim.add(history(#{ every: 100 / 36, fields: "I" }));
sim.run_until(100);
film.plot("vibrating_waterfall.png", #{ field: "I", kind: "waterfall", title: "Vibrating medium" });
