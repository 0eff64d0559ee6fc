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

// A travelling grating is not perfectly matched, so even its thicker default layer echoes more than 1e-4.
for omega in [0.3, 2] {
    let eta = |x, t| 1.3 + 0.1 * sin(x - omega * t);
    let films = [3, 9].map(|half| {
        let g = grid(#{ x: [-half, half], y: [-3, 3], resolution: 8, boundary: #{ x: "pml", y: "periodic" } });
        let sim = solver(g, medium(#{ eps: eta, mu: eta }), #{ reconstruction: "upwind5", max_dt: 0.1 });
        sim.add(pulse(#{ Ez: |x, y| exp(-(x^2 + y^2)) * cos(4 * x) }));
        let film = sim.add(history(#{ every: 0.5, fields: ["Ez"], slice: #{ x: [-3, 3] } }));
        sim.run_until(20);
        film.field("Ez")
    });
    let echo = (films[0] - films[1]).norm(inf) / films[1].slice(#{ x: -2.9 }).norm(inf);
    check::below(`PML echo in a grating that travels at ${omega} c`, echo, if omega < 1 { 5e-4 } else { 2.5e-3 });
}
