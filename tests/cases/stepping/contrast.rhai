// No passive medium gains energy, whatever its contrast in impedance.
import "../check" as check;

fn step(before, after) { |x| if x > 10.013 { after } else { before } }

// A pulse meets a step from Z = 1 to Z: r = (Z − 1)/(Z + 1).
for pair in [[10, 0.1], [0.1, 10], [12, 0.8], [100, 0.01]] {
    for options in [#{}, #{ reconstruction: "upwind9", form: "nonconservative" }] {
        let sim = solver(grid(#{ x: [0, 20], cells: 400 }), medium(#{ eps: step(1, pair[0]), mu: step(1, pair[1]) }), options);
        sim.add(pulse(#{ center: 5, width: 1 }));
        let before = sim.energy();
        sim.run_until(10);
        let z = sqrt(pair[1] / pair[0]);
        check::between(`eps, mu = ${pair} ${options.values()}: energy`, sim.energy() / before, 0.995, 1 + 1e-9);
        check::near("  r", sim.field("Ey").slice(#{ x: [0, 10] }).integral() / sqrt(pi), (z - 1) / (z + 1), 3e-3);
    }
}

// Thin layers and rough fields, for long. The contrast may be steep with no jump, appear later, or lie across a periodic wall.
fn layer(x) { if x > 0.5 && x < 0.6 { 1 } else { 0 } }
let media = [
    ["a layer", |x| 1 + 1e4 * layer(x), |x| 1 - 0.9999 * layer(x)],
    ["a mild layer", |x| 1 + 11 * layer(x), |x| 1 - 0.2 * layer(x)],
    ["a steep slope", |x| 50.5 + 49.5 * tanh(99 * sin(2 * pi * x)), |x| 0.505 - 0.495 * tanh(99 * sin(2 * pi * x))],
    ["a wall", |x| 1 + 9 * x, |x| 1 / (1 + 9 * x)],
    ["a later layer", |x, t| if t > 0.5 { 1 + 99 * layer(x) } else { 1 }, |x, t| if t > 0.5 { 1 - 0.99 * layer(x) } else { 1 }],
];
for entry in media {
    let sim = check::ring(40, #{ eps: entry[1], mu: entry[2] }, #{ reconstruction: "upwind9" });
    let energies = [1, 5, 20, 60].map(|end| { sim.run_until(end); sim.energy() });
    check::below(`${entry[0]}: the greatest gain`, max([1, 2, 3].map(|i| energies[i] / energies[i - 1])), 1);
}

let rod = |x, y| hypot(x - 0.52, y - 0.47) < 0.2;
let sim = solver(grid(#{ x: [0, 1], y: [0, 1], cells: 32 }), medium(#{ eps: |x, y| if rod(x, y) { 30 } else { 1 }, mu: |x, y| if rod(x, y) { 0.05 } else { 1 } }));
sim.add(pulse(#{ Ez: |x, y| sin(pi * x) * sin(pi * y), Hz: |x| cos(pi * x) }));
let before = sim.energy();
sim.run_until(5);
check::between("a rod in both polarisations", sim.energy() / before, 0.5, 1);

// Open walls still let a pulse out.
let sim = solver(grid(#{ x: [0, 20], cells: 400, boundary: "open" }), medium(#{ eps: step(1, 10), mu: step(1, 0.1) }));
sim.add(pulse(#{ center: 5, width: 1 }));
sim.run_until(22);
check::below("what open walls send back", sim.field("Ey").norm(inf), 2e-3);
