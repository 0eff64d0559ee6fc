// One-way light takes on the k of its grid.
import "../check" as check;

let omega = 2 * pi;
let k = omega * sin(pi / 4);
let steady = |t| smoothstep(t / 15) * exp(-1j * omega * t);
let tilted = [[3, 0.6, 0.3], [0.6, 2, -0.4], [0.3, -0.4, 2.5]];
let media = #{ metallic: #{ eps: 3, sigma: 0.2, poles: [drude(#{ wp: 4, gamma: 0.3 })] }, crystal: #{ eps: tilted } };
for method in ["wave", "staggered"] {
    for name in media.keys() {
        for polarization in ["y", "z"] {
            let sim = solver(grid(#{ x: [0, 3], resolution: 40, boundary: "pml", k: #{ y: k } }), medium(media[name]), #{ method: method });
            sim.add(wave_source(#{ at: 1, polarization: polarization, signal: gaussian_signal(#{ frequency: 1, width: 3 }) }));
            let gates = [0.3, 1.7].map(|at| sim.add(flux(#{ at: at })));
            sim.run_until(34);
            check::below(`${method}, ${name}, E along ${polarization}: the energy sent back`, abs(gates[0].field("energy")[-1] / gates[1].field("energy")[-1]), 1e-7);
        }
    }
}

// A steady wave of unit amplitude. Along the periodic axis k lies beyond the first Brillouin zone.
let along = omega * cos(pi / 4);
let strip = grid(#{ x: [0, 2], y: [0, 1], resolution: 16, boundary: #{ x: "pml", y: "periodic" }, k: #{ y: k } });
let sim = solver(strip, medium(#{}), #{ method: "staggered" });
sim.add(wave_source(#{ at: 0.5, signal: steady }));
let seen = sim.add(fourier(#{ at: #{ x: [1.2, 2] }, frequency: 1, during: [25, 35] }));
let gate = sim.add(flux(#{ at: 1.5, frequency: 1, during: [25, 35] }));
sim.run_until(35);
let wave = |x, y| exp(1j * (along * (x - 0.5) + k * y));
check::below("a steady wave: Hz", seen.complex("Hz").error(wave).max, 1e-5);
check::below("  Ex", seen.complex("Ex").error(|x, y| -sin(pi / 4) * wave(x, y)).max, 1e-5);
check::near("  its power", gate.field("spectrum"), cos(pi / 4), 1e-5);

// A packet keeps its frequencies' signs, so all of it goes one way at the group velocity.
for polarization in ["y", "z"] {
    let sim = solver(grid(#{ x: [0, 24], resolution: 20, k: #{ y: 3 } }), medium(#{ eps: 2.25 }), #{ method: "staggered" });
    sim.add(pulse(#{ center: 9, width: 2, wavelength: 1, polarization: polarization }));
    sim.run_until(15);
    let density = sim.field("energy");
    check::below(`a packet with E along ${polarization}: what is left behind`, density.slice(#{ x: [0, 9] }).integral() / sim.energy(), 1e-8);
    let centre = (density * sample(|x| x, density)).integral() / sim.energy();
    check::relative("  its speed", (centre - 9) / 15, omega / hypot(omega, 3) / 1.5, 2e-3);
}

// Near the light line of a tilted crystal the phase runs backward, which a PML amplifies. The run must yet die down.
let sim = solver(grid(#{ x: [-1, 1], resolution: 16, boundary: "pml", k: #{ y: 8 } }), medium(#{ eps: [[3, 0.8, 0], [0.8, 2, 0], [0, 0, 1]] }));
sim.add(source(#{ at: -0.1, Jy: gaussian_signal(#{ omega: 4, width: 0.6 }) }));
let energies = [20, 280].map(|end| { sim.run_until(end); sim.energy() });
check::below("the energy that is left in a tilted crystal", energies[1] / energies[0], 0.1);
