// The paper's 2D bump: Table 3 and its convergence plot, then the same at full order.
//
// Each run is compared with the next finer one. The paper gives no end time, so compare orders.
// Its cosine profile has a kink at a conducting wall, which caps the order; the square of it has none.
// For the paper's sizes: --set cells=128,256,512,1024,2048,4096,8192
let sizes = param("cells", [128, 256, 512, 1024]);
let end = param("end", 10);

fn run(cells, end, power, options) {
    let eta = moving_gaussian(#{ background: 1.5, delta: 0.15, center: [25, 90], width: [5, 25], velocity: 0.59 });
    let sim = solver(grid(#{ x: [0, 180], y: [0, 180], cells: cells }), medium(#{ eps: eta, mu: eta }), options);
    sim.add(pulse(#{ center: 10, width: 2, profile: |y| cos(pi * (y - 90) / 180)^power }));
    sim.run_until(end);
    sim
}

let paper = #{ reconstruction: "weno5", unknowns: "averages" };
let schemes = [
    ["paper's scheme, conservative", 1, paper],
    ["paper's scheme, non-conservative", 1, paper + #{ form: "nonconservative" }],
    ["upwind9, cos² profile", 2, #{ reconstruction: "upwind9" }],
];
let studies = [];
for scheme in schemes {
    let study = convergence(sizes, |cells| run(cells, end, scheme[1], scheme[2]), #{ name: scheme[0], field: "Hz" });
    print(`${study}` + "\n");
    studies.push(study);
}
plot(studies, "bump2d_convergence.png", #{ title: "2D bump" });
run(param("picture_cells", 512), 120, 1, #{ reconstruction: "upwind9" }).plot("bump2d.png", #{ field: "Hz" });
