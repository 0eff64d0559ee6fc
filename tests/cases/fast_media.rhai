// Media that change far faster than light crosses a cell. With eps = mu = η(t), a wave moves by ∫dt/η.
import "check" as check;

let cases = [
    ["a fast sine", |t| 1.5 + 0.5 * sin(400 * t), [0, 1]],
    ["a brief flash", |t| 1 + 3 * exp(-((t - 0.4321) / 2e-4)^2), [0.43, 0.434]],
    ["a fall to 0.05", |t| 1 - 0.95 * exp(-((t - 0.5) / 0.05)^2), [0, 1]],
];
for entry in cases {
    let eta = entry[1];
    let span = entry[2];
    let travelled = check::integrate(|t, y| [1 / eta(t)], [1 - span[1] + span[0]], span[0], span[1], 6000)[0];
    for options in [#{}, #{ form: "nonconservative" }] {
        let sim = check::ring(48, #{ eps: eta, mu: eta }, options);
        sim.run_until(1);
        check::below(`${entry[0]} ${options.values()} (${sim.steps} steps)`, sim.field("Dy").error(|x| eta(0) * sin(2 * pi * (x - travelled))).max, 1e-4);
    }
}

// A modulated sheet two cells thick, and a grating that moves at 60 c, against short fixed steps.
for entry in [["a fast sheet", |x, t| if abs(x - 0.5) < 1 / 128 { 2 + sin(900 * t) } else { 1 }], ["a fast grating", |x, t| 2 + sin(2 * pi * (x - 60 * t))]] {
    let runs = [#{}, #{ max_dt: 1e-4 }].map(|options| {
        let sim = check::ring(128, #{ eps: entry[1] }, options);
        sim.run_until(0.5);
        sim
    });
    check::below(`${entry[0]} (${runs[0].steps} steps)`, runs[0].field("Hz").error(runs[1]).max, 1e-4);
}

// A grating drags light. The mean speed is that of the characteristics, once they have crossed whole periods.
for entry in [["x", 0.991486], ["-x", -1.004639]] {
    let eta = |x, t| 1 + 0.2 * cos(2 * pi * (x - 0.3 * t));
    let sim = solver(grid(#{ x: [0, 4], cells: 1024, boundary: "periodic" }), medium(#{ eps: eta, mu: eta }));
    sim.add(pulse(#{ center: 2, width: 0.15, direction: entry[0] }));
    let end = 10 / abs(entry[1] - 0.3);
    sim.run_until(end);
    let lag = mod(sim.field("Ey").argmax() - 2 - entry[1] * end + 2, 4) - 2;
    check::below(`Fresnel drag along ${entry[0]}: error of the speed`, abs(lag / end), 1e-4);
}
