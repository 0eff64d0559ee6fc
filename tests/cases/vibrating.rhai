// eps = mu = 2 + sin(12πt/200). At t = 100 the pulse has its first shape, moved by 100/√3.
import "check" as check;

fn errors(options, step) {
    convergence([128, 256, 512, 1024, 2048, 4096], |cells| {
        let eta = |t| 2 + sin(12 * pi * t / 200);
        let sim = solver(grid(#{ x: [0, 100], cells: cells }), medium(#{ eps: eta, mu: eta }), options + #{ max_dt: step * 100 / cells });
        sim.add(pulse(#{ center: 10, width: 2 }));
        sim.run_until(100);
        sim
    }, #{ reference: |x| exp(-((x - 10 - 100 / sqrt(3)) / 2)^2) }).errors
}

let sharpclaw = [1.383, 2.497e-1, 7.846e-3, 2.498e-4, 9.443e-6, 4.430e-7];
for form in ["conservative", "nonconservative"] {
    let gaps = errors(#{ reconstruction: "weno5", form: form }, 2.4).map(|error, i| abs(error / sharpclaw[i] - 1));
    check::below(`weno5, ${form}: largest gap to SharpClaw's error`, max(gaps), 0.2);
}

let table = [2.814e-1, 2.230e-2, 5.085e-4, 9.694e-6, 2.521e-7, 7.464e-9];
let ratios = errors(#{ reconstruction: "upwind9" }, 0.6).map(|error, i| error / table[i]);
check::below("upwind9, dt = 0.6 dx: largest error over Table 1's", max(ratios), 1);
