// The default PML against a box so large that nothing comes back, and over a long time.
// These modulations send no light back themselves, as one near twice the wave's frequency would.
import "check" as check;

for row in [
    ["vacuum", #{}],
    ["eps and mu modulated", #{ eps: |t| 1.5 + 0.4 * sin(2 * t), mu: |t| 1.5 + 0.4 * sin(2 * t) }],
    ["eps modulated fast", #{ eps: |t| 1.5 + 0.1 * sin(20 * t) }],
    ["layered", #{ eps: |y| if y > 1 { 2.25 } else { 1 } }],
    ["dispersive", #{ poles: [lorentz(#{ w0: 8, gamma: 0.5, delta_eps: 0.5 })] }],
] {
    let films = [3, 7].map(|half| {
        let sim = solver(grid(#{ x: [-half, half], y: [-half, half], resolution: 8, boundary: "pml" }), medium(row[1]), #{ reconstruction: "upwind5", max_dt: 0.1 });
        sim.add(pulse(#{ Ez: |x, y| exp(-(x^2 + y^2) / 0.5) }));
        let film = sim.add(history(#{ every: 0.5, fields: ["Ez"], slice: #{ x: [-3, 3], y: [-3, 3] } }));
        sim.run_until(11);
        film.field("Ez")
    });
    let arriving = films[1].slice(#{ x: -2.9 }).norm(inf);
    check::below(`PML echo over the arriving amplitude: ${row[0]}`, (films[0] - films[1]).norm(inf) / arriving, 1e-4);
}

let sim = solver(grid(#{ x: [-12, 12], y: [-12, 12], cells: 16, boundary: "pml" }), medium(#{ eps: |y| if y > 2 { 2 } else { 1 } }));
sim.add(pulse(#{ Ez: |x, y| exp(-(x^2 + y^2) / 25), Hz: |x, y| exp(-((x - 1)^2 + y^2) / 25) }));
let start = sim.energy();
sim.run_until(10000);
check::below("energy left after 10,000 time units", sim.energy() / start, 1e-6);

// The step grows as the medium slows, but the layer stays as strong as it was. Slowing only takes energy away.
for thickness in [6, 16] {
    let eta = |y, t| 1 + (30 + 0.5 * sin(pi * y / 2)) * (1 - exp(-t));
    let g = grid(#{ x: [-2, 2], y: [-2, 2], cells: 16, boundary: #{ x: "pml", y: "periodic" }, pml: thickness });
    let sim = solver(g, medium(#{ eps: eta, mu: eta }));
    sim.add(pulse(#{ Ez: |x, y| exp(-3 * (x^2 + y^2)) }));
    let start = sim.energy();
    sim.run_until(300);
    check::below(`energy left after an uneven slowing by 31, pml: ${thickness}`, sim.energy() / start, 1.0 / 30);
}

// Media that change along the layer's depth or in time. The packet's spectrum keeps clear of their resonances.
fn packet(half, walls, eps, matched, k, end) {
    let g = grid(#{ x: [-half, half], y: [-3, 3], cells: [4 * k * half, 16], boundary: #{ x: walls, y: "periodic" } });
    let sim = solver(g, medium(#{ eps: eps, mu: if matched { eps } else { 1 } }), #{ reconstruction: "upwind5", max_dt: 0.8 / k });
    sim.add(pulse(#{ Ez: |x, y| exp(-(x^2 + y^2)) * cos(k * x) }));
    let film = sim.add(history(#{ every: 0.5, fields: ["Ez"], slice: #{ x: [-3, 3] } }));
    sim.run_until(end);
    film.field("Ez")
}
fn gap(a, b) { (a - b).norm(inf) / b.slice(#{ x: -2.9 }).norm(inf) }

for row in [
    ["a grating at 0.3 c", |x, t| 1.3 + 0.1 * sin(x - 0.3 * t), true],
    ["a grating at 2 c", |x, t| 1.3 + 0.1 * sin(x - 2 * t), true],
    ["a grating at 3 c", |x, t| 1.3 + 0.1 * sin(x - 3 * t), true],
    ["a grating of eps at 2 c", |x, t| 1.3 + 0.1 * sin(x - 2 * t), false],
    ["a grating at rest", |x| 1.3 + 0.1 * sin(x), false],
    ["a grating along the wall", |y, t| 1.5 + 0.2 * sin(pi / 3 * y - t), false],
    ["a bump that leaves", |x, y, t| 1.5 + 0.2 * exp(-(x - 0.59 * t)^2 - y^2), false],
    ["a deep modulation of eps", |t| 1.5 + 0.4 * sin(2 * t), false],
] {
    let echo = gap(packet(3, "pml", row[1], row[2], 8, 30), packet(17, "pec", row[1], row[2], 8, 30));
    check::below(`PML echo: ${row[0]}`, echo, 1e-4);
}

// Near a resonance the grating itself sends light back. No wave reaches a wall here, yet the far grating shows.
let whole = |x, t| 1.3 + 0.1 * sin(x - 0.3 * t);
let faded = |x, t| 1.3 + 0.05 * sin(x - 0.3 * t) * (1 - erf((abs(x) - 7) / 1.2));
check::above("light that a resonant grating returns", gap(packet(14, "pec", faded, true, 4, 20), packet(14, "pec", whole, true, 4, 20)), 5e-4);
