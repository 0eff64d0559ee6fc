// A front between eps = 1 and 4 that moves at v, against the Doppler-shifted reflection and transmission.
import "../check" as check;

for v in [-0.25, -0.1, 0.003, 0.1, 0.25] {
    let errors = [1200, 2400].map(|cells| {
        let sim = solver(grid(#{ x: [-40, 80], cells: cells }), medium(#{ eps: |x, t| if x < 30 + v * t { 1 } else { 4 } }));
        sim.add(pulse(#{ center: 15, width: 2 }));
        sim.run_until(40);
        let back = (1 - v) / (1 + v);
        let ahead = (1 - v) / (1 - 2 * v);
        let bell = |u| exp(-((u - 15) / 2)^2);
        let exact = |x, t| if x < 30 + v * t { bell(x - t) - back / 3 * bell(30 - back * (x + t - 30)) }
            else { 2 * ahead / 3 * bell(30 - ahead * (t - 2 * (x - 30))) };
        sim.field("Ey").error(exact).relative_l1
    });
    check::below(`v = ${v}: relative L1 on 2400 cells`, errors[1], 2e-4);
    check::above("  order", ln(errors[0] / errors[1]) / ln(2), 2.9);
}
