// eps = mu = a Gaussian bump that moves at 0.59.
import "check" as check;

fn run(cells, options) {
    let eta = |x, t| 1.5 + 0.15 * exp(-((x - 25 - 0.59 * t) / 5)^2);
    let sim = solver(grid(#{ x: [0, 300], cells: cells }), medium(#{ eps: eta, mu: eta }), options);
    sim.add(pulse(#{ center: 10, width: 2 }));
    sim.run_until(274.5);
    sim
}

let table = [3.648, 1.413, 5.315e-1, 1.784e-1, 2.790e-2, 1.650e-3];
let best = convergence([384, 768, 1536, 3072, 6144, 12288], |cells| run(cells, #{ reconstruction: "upwind9", cfl: 1 }), #{ reference: "exact" });

check::above("upwind9, cfl 1: rows of Table 2 beaten", best.errors.filter(|error, i| error < table[i]).len(), 5);
for form in ["conservative", "nonconservative"] {
    let study = convergence([6144, 12288], |cells| run(cells, #{ form: form }), #{ reference: "exact" });
    check::above(`weno5z, ${form}: order`, study.order, 4);
}

// The exact solution itself, against the invariant (1 − 0.59η)E and the known peak.
let exact = run(3072, #{}).exact("Ey");
check::near("exact solution: peak", exact.peak(), 3.91, 0.005);
check::near("exact solution: place of the peak", exact.argmax(), 186.05, 0.02);
let invariant = exact * sample(|x, t| 1 - 0.59 * (1.5 + 0.15 * exp(-((x - 25 - 0.59 * t) / 5)^2)), exact);
check::relative("exact solution: peak of the invariant", invariant.peak(), 1 - 0.59 * 1.5, 1e-3);
