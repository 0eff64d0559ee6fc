// The frequencies of lattices, guides and crystals at a given k, against their dispersion relations.
import "../check" as check;

// The mode of a component that lies nearest to a frequency, from a flash of current at a point.
fn ringing(space, material, options, name, point, frequency) {
    let sim = solver(grid(space), medium(material), options);
    let flash = #{ at: point };
    flash[(if name[0] == 'E' { "J" } else { "M" }) + name[1]] = gaussian_signal(#{ frequency: frequency, width: 1 / frequency });
    sim.add(source(flash));
    sim.run_until(10 / frequency);
    let seen = sim.add(probe(#{ at: point, fields: [name] }));
    sim.run_until(40 / frequency);
    let modes = seen.complex(name).resonances(#{ frequency: [0.8 * frequency, 1.2 * frequency] });
    modes.reduce(|best, mode| if abs(mode.frequency - frequency) < abs(best.frequency - frequency) { mode } else { best }, modes[0])
}

// A stack of two layers: cos kL = cos a cos b − (r + 1/r) sin a sin b / 2, where r is the ratio of their admittances.
for name in ["Ez", "Hz"] {
    let omega = 1.3;
    let q = [1, 4].map(|eps| sqrt(eps * omega^2 - 0.9^2));
    let r = q[0] / q[1] * if name == "Hz" { 4 } else { 1 };
    let k = acos(cos(0.7 * q[0]) * cos(0.3 * q[1]) - (r + 1 / r) * sin(0.7 * q[0]) * sin(0.3 * q[1]) / 2);
    let space = #{ x: [0, 1], cells: 32, boundary: "periodic", k: #{ x: k, y: 0.9 } };
    let mode = ringing(space, #{ eps: |x| if x > 0.41 && x < 0.71 { 4 } else { 1 } }, #{}, name, 0.13, omega / 2 / pi);
    check::relative(`a stack, ${name}`, 2 * pi * mode.frequency, omega, 1e-4);
    check::below("  its decay", abs(mode.decay), 1e-7);
}

// A slab guide, whose tails reach into the PMLs: tan(q d / 2) = γ / q.
let omega = 2 * pi;
let q = 7.5;
let tail = sqrt(3 * omega^2 - q^2);
let half = atan(tail / q) / q;
let space = #{ x: [-0.8, 0.8], resolution: 40, boundary: "pml", k: #{ y: hypot(omega, tail) } };
let mode = ringing(space, #{ eps: |x| if abs(x) < half { 4 } else { 1 } }, #{}, "Ez", 0, 1);
check::relative("a slab guide", mode.frequency, 1, 1e-4);

// A round metal pipe: ω² = k² + (z/R)², for the first zero z of J₀ or of J₁′.
for row in [["Ez", 2.404825557695773], ["Hz", 1.841183781340659]] {
    let exact = hypot(2, row[1]) / 2 / pi;
    let space = #{ x: [-1.2, 1.2], y: [-1.2, 1.2], resolution: 12, k: #{ z: 2 } };
    let mode = ringing(space, #{ pec: |x, y| hypot(x - 0.02, y) > 1 }, #{}, row[0], [0.5, 0], exact);
    check::relative(`a round pipe, ${row[0]}`, mode.frequency, exact, 2e-4);
    check::below("  its decay", abs(mode.decay), 1e-5);
}

// Two metal plates, with k along a periodic axis.
let space = #{ x: [0, 1.3], y: [0, 0.5], resolution: 20, boundary: #{ y: "periodic" }, k: #{ y: 2.2 } };
for name in ["Ez", "Hz"] {
    let exact = hypot(2.2, pi / 0.97) / 2 / pi;
    let mode = ringing(space, #{ pec: |x| x < 0.14 || x > 1.11 }, #{}, name, [0.4, 0.1], exact);
    check::relative(`between two plates, ${name}`, mode.frequency, exact, 1e-4);
}

// The extraordinary wave of a tilted crystal, ω² = k·εk / det ε; and a plasma's wave, ω² = k² + ωp².
let space = #{ x: [0, 1], cells: 24, boundary: "periodic", k: #{ x: 1.2, y: -0.7 } };
for method in ["wave", "staggered"] {
    let exact = sqrt((3 * 1.2^2 - 2 * 0.8 * 1.2 * 0.7 + 2 * 0.7^2) / (6 - 0.8^2)) / 2 / pi;
    let mode = ringing(space, #{ eps: [[3, 0.8, 0], [0.8, 2, 0], [0, 0, 1]] }, #{ method: method }, "Hz", 0.3, exact);
    check::relative(`a tilted crystal, ${method}`, mode.frequency, exact, 1e-6);
    let exact = sqrt(1.2^2 + 0.7^2 + 1.1^2) / 2 / pi;
    let mode = ringing(space, #{ poles: [drude(#{ wp: 1.1 })] }, #{ method: method }, "Hz", 0.3, exact);
    check::relative(`a plasma, ${method}`, mode.frequency, exact, 1e-6);
}

// A coaxial line has one mode at ω = k, and none below it.
let space = grid(#{ x: [-1.2, 1.2], y: [-1.2, 1.2], resolution: 12, k: #{ z: 2 } });
let sim = solver(space, medium(#{ pec: |x, y| abs(hypot(x - 0.023, y) - 0.7) > 0.3 }));
let flash = gaussian_signal(#{ omega: 2, width: 1.5 });
sim.add(source(#{ at: [0.7, 0.1], Jx: flash, Jz: flash }));
sim.run_until(15);
let seen = sim.add(probe(#{ at: [0.15, 0.88], fields: ["Ey"] }));
sim.run_until(60);
let modes = seen.complex("Ey").resonances(#{ frequency: [0.01, 0.35] }).filter(|mode| mode.amplitude > 1e-5);
check::holds("a coaxial line has one mode", modes.len == 1);
check::relative("  its frequency", 2 * pi * modes[0].frequency, 2, 2e-4);
