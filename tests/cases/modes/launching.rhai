// A mode source sends its mode alone, at every frequency of its pulse, and a port's powers add up to the flux.
import "../check" as check;

let band = linspace(0.85, 1.15, 7);
let pulse = gaussian_signal(#{ frequency: 1, width: 1.5, delay: 5 });
let decibels = |share| 10 * log10(share.max());
let power = |amplitude| abs(amplitude)^2;
let core = |inner, outer| |y| if abs(y - 0.013) < 0.45 { inner } else { outer };
let strip = grid(#{ x: [0, 1.5], y: [-1.2, 1.2], resolution: 16, boundary: "pml" });

// A name, the medium, the polarisation, the mode, and the direction.
let rows = [
    ["a slab that ends far away", #{ eps: |x, y| if abs(y - 0.013) < 0.45 && x < 50 { 4 } else { 1 } }, "y", 1, -1],
    ["loss and a pole", #{ eps: core(2.5, 1), sigma: core(0.3, 0), poles: [lorentz(#{ w0: 12, gamma: 0.3, delta_eps: core(1, 0) })] }, "y", 1, 1],
    ["a leaning crystal", #{ eps: [[core(4, 1), core(0.6, 0), 0], [core(0.6, 0), core(4.5, 1), 0], [0, 0, 1]] }, "y", 1, -1],
    ["the wave scheme", #{ eps: |y| 1 + 2 * sech(y / 0.3)^2 }, "z", 0, 1],
];
for row in rows {
    let sim = solver(strip, medium(row[1]));
    let plane = |x| #{ at: 0.75 + row[4] * x, polarization: row[2] };
    sim.add(mode_source(plane(0.01) + #{ frequency: 1, signal: pulse, mode: row[3], direction: row[4] }));
    let ports = [0.7, -0.7].map(|x| sim.add(port(plane(x) + #{ frequency: band, count: 2 })));
    sim.run_until(13);
    let along = |sign, m| power(if sign * row[4] > 0 { ports[0].forward(m) } else { ports[0].backward(m) });
    let sent = along(1, row[3]);
    let others = along(1, 1 - row[3]) + along(-1, row[3]);
    check::below(`${row[0]}: dB sent backward`, decibels(abs(ports[1].field("spectrum")) / sent), -50);
    check::below("  dB in other modes", decibels(others / sent), -50);
    check::below("  the flux less the mode's power", (row[4] * ports[0].field("spectrum") / sent - 1).norm(inf), 1e-3);
}
