// Fields beside and on a conductor are read from its open side.
import "../check" as check;

// A standing wave before a mirror, or on both sides of a foil: Ey = sin kx cos kt and Hz = −cos kx sin kt.
for place in [1, 1.008, 1.017, 1.022, 1.029] {
    for thickness in [1, 1e-6] {
        let k = 2 * pi / place;
        let sim = solver(grid(#{ x: [0, 1.5], resolution: 32 }), medium(#{ pec: |x| x > place && x < place + thickness }));
        sim.add(pulse(#{ Ey: |x| if x < place { sin(k * x) } else { 0 } }));
        let places = [0, 0.004, 0.015, 0.04, 0.1].map(|gap| place - gap);
        let seen = (places + [place + 0.002]).map(|x| sim.add(probe(#{ at: x })));
        sim.run_until(1.125 * place);
        let last = |i, name| seen[i].field(name)[-1] * sqrt(2);
        let errors = places.map(|x, i| max(abs(last(i, "Ey") - sin(k * x)), abs(last(i, "Hz") + cos(k * x))));
        check::below(`probes at a face at ${place}, ${thickness} thick`, max(errors), 0.015);
        check::holds("  nothing behind it", last(5, "Ey") == 0 && last(5, "Hz") == 0);
        let open = |x| if x < place { sqrt(0.5) } else { 0 };
        check::below("  Hz at the centres", sim.field("Hz").error(|x| -open(x) * cos(k * x)).max, 0.04);
    }
}

// Between plates, even within one cell, a plane wave travels as in free space.
for gap in [[0.21, 0.8], [0.27, 0.29], [0.24, 0.33]] {
    let sim = solver(grid(#{ x: [0, 8], y: [0, 1], resolution: 16 }), medium(#{ pec: |y| y < gap[0] || y > gap[1] }));
    sim.add(pulse(#{ center: 3, width: 0.5 }));
    let seen = gap.map(|y| sim.add(probe(#{ at: [5, y] })));
    sim.run_until(2);
    check::below(`between plates at ${gap}`, max(seen.map(|one| abs(one.field("Ey")[-1] - 1) + abs(one.field("Hz")[-1] - 1))), 1e-5);
    check::relative("  its energy", sim.energy(), (gap[1] - gap[0]) * 0.5 * sqrt(pi / 2), 1e-6);
}

// The lowest mode of a cylinder with H along it, Hz = J_1(kr) cos φ cos kt, up to the wall.
let k = 1.841184;
let mode = |x, y| {
    let u = k^2 * (x^2 + y^2) / 4;
    k * x / 2 * (1 - u / 2 * (1 - u / 6 * (1 - u / 12 * (1 - u / 20 * (1 - u / 30)))))
};
let sim = solver(grid(#{ x: [-1.087, 1.113], y: [-1.1, 1.1], resolution: 20 }), medium(#{ pec: |x, y| x^2 + y^2 > 1 }));
sim.add(pulse(#{ Hz: mode }));
let rim = linspace(0, 6, 25).map(|angle| [0.9999 * cos(angle), 0.9999 * sin(angle)]);
let seen = rim.map(|at| sim.add(probe(#{ at: at, fields: ["Hz"] })));
sim.run_until(pi / k);
check::below("Hz in a cylinder", sim.field("Hz").error(|x, y| if x^2 + y^2 > 1 { 0 } else { -mode(x, y) }).max, 3e-3);
check::below("  on its wall", max(rim.map(|at, i| abs(seen[i].field("Hz")[-1] + mode(at[0], at[1])))), 0.02);
