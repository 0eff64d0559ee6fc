// The paper's moving bump: Table 2, its convergence plot, its waterfall and the path of the peak.
//
// eps = mu = 1.5 + 0.15 exp(−((x − 25 − 0.59t)/5)²). The pulse catches the bump and is trapped on
// its back, where light has the bump's speed. The sizes are those of the cell widths that the paper prints.
let sizes = param("cells", [384, 768, 1536, 3072, 6144, 12288]);
const END = 274.5;

fn start(cells, options) {
    let eta = moving_gaussian(#{ background: 1.5, delta: 0.15, center: 25, width: 5, velocity: 0.59 });
    let sim = solver(grid(#{ x: [0, 300], cells: cells }), medium(#{ eps: eta, mu: eta }), options);
    sim.add(pulse(#{ center: 10, width: 2 }));
    sim
}

let paper = #{ reconstruction: "weno5", unknowns: "averages" };
let schemes = [
    ["paper's scheme, conservative", paper],
    ["paper's scheme, non-conservative", paper + #{ form: "nonconservative" }],
    ["upwind9, cfl 1", #{ reconstruction: "upwind9", cfl: 1 }],
];
let studies = [];
for scheme in schemes {
    let study = convergence(sizes, |cells| {
        let sim = start(cells, scheme[1]);
        sim.run_until(END);
        sim
    }, #{ name: scheme[0], reference: "exact" });
    print(`${study}` + "\n");
    studies.push(study);
}
plot(studies, "bump_convergence.png", #{ title: "Moving bump" });

let sim = start(param("picture_cells", 6144), paper);
let film = sim.add(history(#{ every: END / 120, fields: ["I", "n"] }));
sim.run_until(END);
film.plot("bump_waterfall.png", #{ field: "I", overlay: "n", kind: "waterfall", xlim: [0, 210], title: "Moving bump" });
let paths = [film.field("I").argmax("x"), film.field("n").argmax("x")];
plot(paths, "bump_path.png", #{ labels: ["peak of I", "peak of n"], ylabel: "x", title: "Moving bump" });
