// What ports read: amplitudes and phases, behind a scatterer, in 3D, and through a checkpoint.
import "../check" as check;

let power = |amplitude| abs(amplitude)^2;
let wave = continuous_wave(#{ frequency: 1, amplitude: 3 });

// A steady wave 3 sin ωt has the amplitude 3i, and gains the phase of its index.
let strip = grid(#{ x: [0, 1.5], y: [-1, 1], resolution: 16, boundary: "pml", pml: 0.6 });
let sim = solver(strip, medium(#{ eps: |y| if abs(y) < 0.2 { 4 } else { 1 } }));
sim.add(mode_source(#{ at: 0.22, frequency: 1, signal: wave }));
let gate = sim.add(port(#{ at: 1.21, frequency: 1, during: [9, 13] }));
sim.run_until(13);
let index = sim.modes(#{ at: 1, frequency: 1 })[0].n_eff;
check::near("a steady mode: its amplitude and phase", gate.forward(0), 3j * exp(2j * pi * index * 0.99), 1e-3);

// Between metal walls all light is in modes. A rod scatters it into each of them, both ways.
let band = linspace(0.9, 1.1, 5);
let set_up = || {
    let channel = grid(#{ x: [0, 5], y: [0, 1.25], resolution: 12, boundary: #{ x: "pml", y: "pec" } });
    let sim = solver(channel, medium(#{ eps: |x, y| if hypot(x - 2.5, y - 0.4) < 0.2 { 3 } else { 1 } }));
    sim.add(mode_source(#{ at: 0.1, frequency: 1, polarization: "y", signal: gaussian_signal(#{ frequency: 1, width: 3, delay: 10 }) }));
    #{ sim: sim, ports: [1, 4.5].map(|x| sim.add(port(#{ at: x, frequency: band, count: 3, polarization: "y" }))) }
};
let whole = set_up();
whole.sim.run_until(27);
whole.sim.checkpoint("rod.ckpt");
whole.sim.run_until(30);
let sent = power(whole.ports[0].forward(0));
for port in whole.ports {
    let sum = [0, 1, 2].reduce(|sum, m| sum + power(port.forward(m)) - power(port.backward(m)), 0);
    check::below("a rod in a channel: the modes' powers less the flux", ((sum - port.field("spectrum")) / sent).norm(inf), 1e-3);
}
check::above("  percent that go on in mode 1", 100 * (power(whole.ports[1].forward(1)) / sent).at(1), 1);
let resumed = set_up();
resumed.sim.restore("rod.ckpt");
resumed.sim.run_until(30);
check::below("  through a checkpoint", (resumed.ports[1].forward(1) - whole.ports[1].forward(1)).norm(inf), 0);

// A core in 3D, along z, in a metal pipe.
let block = grid(#{ x: [-0.75, 0.75], y: [-0.5, 0.5], z: [0, 1.5], resolution: 8, boundary: #{ x: "pec", y: "pec", z: "pml" }, pml: 0.8 });
let sim = solver(block, medium(#{ eps: regions(1, [[box(#{ x: [-0.41, 0.42], y: [-0.3, 0.33] }), 6]]) }));
sim.add(mode_source(#{ at: #{ z: 0.75 }, frequency: 0.5, mode: 1, signal: gaussian_signal(#{ frequency: 0.5, width: 2.5, delay: 8 }) }));
let ports = [1.5, 0].map(|z| sim.add(port(#{ at: #{ z: z }, frequency: [0.45, 0.5, 0.55], count: 2 })));
sim.run_until(20);
let sent = power(ports[0].forward(1));
check::below("in 3D: the share sent backward", (abs(ports[1].field("spectrum")) / sent).max(), 1e-5);
check::below("  and into the other mode", (power(ports[0].forward(0)) / sent).max(), 1e-5);
check::below("  the flux less the mode's power", (ports[0].field("spectrum") / sent - 1).norm(inf), 1e-3);
