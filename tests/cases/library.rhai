// The standard library against the formulas that its help states.
import "check" as check;

fn inside(shape) { regions(0, [[shape, 1]]) }
fn bell(u) { exp(-u^2) }

let disc = circle(#{ center: [1, 0.5], radius: 1.2 });
let slab = box(#{ x: [0.3, 2.6] });
let profiles = [
    ["vibrating", vibrating(#{ background: 2, delta: 0.5, period: 3, phase: 0.2 }), |t| 2 + 0.5 * sin(2 * pi * t / 3 + 0.2)],
    ["time_crystal", time_crystal(#{ delta: 0.5, period: 3, during: [0.5, 2] }), |t| if t > 0.5 && t < 2 { 1 + 0.5 * cos(2 * pi * t / 3) } else { 1 }],
    ["square time_crystal", time_crystal(#{ delta: 0.5, period: 1.7, duty: 0.5 }), |t| 1 + 0.5 * sign(cos(2 * pi * t / 1.7))],
    ["temporal_switch", temporal_switch(#{ time: 1, before: 2, after: 4, rise: 0.3 }), |t| 3 + tanh((t - 1) / 0.3)],
    ["temporal_slab", temporal_slab(#{ during: [1, 2], inside: 3 }), |t| if abs(t - 1.5) < 0.5 { 3 } else { 1 }],
    ["moving_gaussian", moving_gaussian(#{ delta: 2, center: [0, 1], width: [1, 2], velocity: [0.5, -1] }), |x, y, t| 1 + 2 * bell(x - 0.5 * t) * bell((y - 1 + t) / 2)],
    ["moving_front", moving_front(#{ position: 1, velocity: -0.5, right: 3, width: 0.4 }), |x, t| 2 + tanh((x - 1 + 0.5 * t) / 0.4)],
    ["traveling_grating", traveling_grating(#{ delta: 0.2, wavelength: 2, velocity: 3, within: [0, inf] }), |x, t| 1 + (x > 0) * 0.2 * cos(pi * (x - 3 * t))],
    ["expanding_ring", expanding_ring(#{ delta: 1, center: [1, 0], speed: 0.5, width: 0.7 }), |x, y, t| 1 + bell((hypot(x - 1, y) - 0.5 * t) / 0.7)],
    ["rotating_gaussian", rotating_gaussian(#{ delta: 1, center: [0, 0], radius: 2, width: 1, omega: 1 }), |x, y, t| 1 + bell(hypot(x - 2 * cos(t), y - 2 * sin(t)))],
    ["layer_stack", layer_stack(#{ start: -1, layers: [[0.5, 4], [1, 2]], repeat: 2 }), |x| if x < -1 || x > 2 { 1 } else if mod(x + 1, 1.5) < 0.5 { 4 } else { 2 }],
    ["waveguide", waveguide(#{ width: 1, core: 4, center: 1 }), |y| if abs(y - 1) < 0.5 { 4 } else { 1 }],
    ["coupled_waveguides", coupled_waveguides(#{ width: 1, core: 4, gap: 1 }), |y| if abs(abs(y) - 1) < 0.5 { 4 } else { 1 }],
    ["sphere", inside(sphere(#{ center: [0, 0, 1], radius: |t| t })), |x, y, z, t| 1 * (x^2 + y^2 + (z - 1)^2 < t^2)],
    ["half_space", inside(half_space(#{ point: [1, 0], normal: [-1, 2] })), |x, y| 1 * (2 * y > x - 1)],
    ["difference", inside(difference(disc, slab)), |x, y| 1 * (hypot(x - 1, y - 0.5) < 1.2 && x < 0.3)],
    ["union", inside(union([disc, slab])), |x, y| 1 * (hypot(x - 1, y - 0.5) < 1.2 || (x > 0.3 && x < 2.6))],
    ["intersection", inside(intersection([disc, slab])), |x, y| 1 * (hypot(x - 1, y - 0.5) < 1.2 && x > 0.3)],
    ["moving and rotated", inside(moving(rotated(slab, pi / 2, [0, 0]), [0, -0.5])), |y, t| 1 * (abs(y + 0.5 * t - 1.45) < 1.15)],
    ["gaussian_beam", gaussian_beam(#{ center: [0, 1], width: 2, direction: [1, 1] }), |x, y| bell((y - 1 - x) / sqrt(8))],
    ["cosine_beam", cosine_beam(#{ center: [0, 1], width: 2 }), |y| if abs(y - 1) < 2 { cos(pi * (y - 1) / 4) } else { 0 }],
];
let space = #{ x: [-3.013, 3.1], y: [-2.917, 3.03], t: [0.011, 2.93], z: 0.4, points: 23 };
for entry in profiles { check::below(entry[0], sample(entry[1], space).error(entry[2]).max, 1e-13); }

let bessel = bessel_beam(#{ center: [0, 0, 0], width: 2 });
check::below("bessel_beam: its peak and first zero", abs(bessel(5, 0, 0) - 1) + abs(bessel(5, 1.2, 1.6)), 1e-15);
check::below("small functions", abs(sinc(0) - 1) + abs(sinc(-2) - sin(2) / 2) + abs(erf(1) - 0.8427007929497149) + abs(smoothstep(0.5) - 0.5) + abs(bell(0.5 / width_from_fwhm(1))^2 - 0.5), 1e-15);

// Packets travel one way in the local medium.
let packets = [
    [gaussian_pulse(#{ center: 12, width: 1, amplitude: 2, direction: "-x" }), |x| 2 * bell(x - 10)],
    [sech_pulse(#{ center: 8, width: 0.5, wavelength: 2, chirp: 0.1 }), |x| sech(2 * (x - 10)) * cos(pi * (x - 10) + 0.4 * (x - 10)^2)],
    [plane_wave(#{ wavelength: 5, phase: 1 }), |x| cos(0.4 * pi * (x - 2) + 1)],
];
for entry in packets {
    let sim = solver(grid(#{ x: [0, 20], cells: 1200, boundary: "periodic" }), medium(#{ eps: 4 }));
    sim.add(entry[0]);
    sim.run_until(4);
    check::below("a packet keeps its shape", sim.field("Ey").error(entry[1]).max, 1e-5);
}

// With n2, a wave of intensity I is slowed to the index n + n2 I.
let sim = solver(grid(#{ x: [0, 1], cells: 64, boundary: "periodic" }), medium(#{ D: kerr(#{ n: 2, n2: 1e-4 }) }), #{ cfl: 0.5 });
sim.add(plane_wave(#{ wavelength: 1 }));
sim.run_until(20);
let e = sim.field("Ey");
let lag = atan2(-(e * sample(|x| sin(2 * pi * x), e)).integral(), (e * sample(|x| cos(2 * pi * x), e)).integral()) / (2 * pi);
check::relative("kerr: the index from n2", 20 / (10 - lag) - 2, 1e-4, 5e-3);
check::near("saturable", saturable(#{ eps: 2, chi3: 0.5, saturation: 2 }).call(2, 0, 0, 0, 0), 6, 1e-15);
