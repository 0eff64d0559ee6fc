// Fresnel's formulas at an angle, and Mie's series for a cylinder.
import "check" as check;

// The box is one transverse period high, so a plane wave of frequency 1 meets the surface at 30 degrees.
let cosines = [sqrt(3) / 2, sqrt(1 - 1 / 9)];
for row in [["z", 1, 1.5], [[-0.5, cosines[0], 0], 1.5, 1]] {
    let g = grid(#{ x: [0, 3], y: [0, 2], cells: [240, 32], boundary: #{ x: "pml", y: "periodic" } });
    let sim = solver(g, medium(#{ eps: |x| if x > 1.507 { 2.25 } else { 1 } }));
    sim.add(wave_source(#{ at: 0.4, direction: [cosines[0], 0.5], polarization: row[0], signal: continuous_wave(#{ frequency: 1 }) }));
    let gates = [0.1, 2.5].map(|x| sim.add(flux(#{ at: x, frequency: [1, 2], during: [14, 20] })));
    sim.run_until(20);
    let exact = ((row[1] * cosines[0] - row[2] * cosines[1]) / (row[1] * cosines[0] + row[2] * cosines[1]))^2;
    let shares = gates.map(|gate| abs(gate.field("spectrum").values[0]) / cosines[0]);
    check::relative(`Fresnel at 30 degrees, ${if row[0] == "z" { "s" } else { "p" }}: R`, shares[0], exact, 1e-2);
    check::relative("  T", shares[1], 1 - exact, 1e-2);
}

fn simpson(f, end) {
    let sum = 0.0;
    for i in 0..=400 { sum += f(end * i / 400) * if i == 0 || i == 400 { 1 } else if i % 2 == 1 { 4 } else { 2 }; }
    sum * end / 1200
}
fn besselj(n, x) { simpson(|u| cos(n * u - x * sin(u)), pi) / pi }
fn bessely(n, x) { (simpson(|u| sin(x * sin(u) - n * u), pi) - simpson(|u| (exp(n * u) + cos(n * pi) * exp(-n * u)) * exp(-x * sinh(u)), 6)) / pi }

// The scattering width. `weight` is the index for E along the axis, and its inverse for H.
fn mie(k, radius, index, weight) {
    let x = k * radius;
    let sum = 0.0;
    for n in 0..7 {
        let inner = weight * (besselj(n - 1, index * x) - besselj(n + 1, index * x)) / besselj(n, index * x);
        let j = besselj(n - 1, x) - besselj(n + 1, x) - inner * besselj(n, x);
        let y = bessely(n - 1, x) - bessely(n + 1, x) - inner * bessely(n, x);
        sum += j^2 / (j^2 + y^2) * if n == 0 { 1 } else { 2 };
    }
    4 / k * sum
}

// The transforms of the fields on the four sides of a box around the origin.
fn sides(eps, polarization) {
    let sim = solver(grid(#{ x: [-1, 1], y: [-1, 1], resolution: 40, boundary: "pml" }), medium(#{ eps: eps }));
    sim.add(wave_source(#{ at: -0.8, polarization: polarization, signal: gaussian_signal(#{ frequency: 1, width: 0.6 }) }));
    let span = [-0.5, 0.5];
    let places = [#{ x: 0.5, y: span }, #{ x: -0.5, y: span }, #{ x: span, y: 0.5 }, #{ x: span, y: -0.5 }];
    let monitors = places.map(|place| sim.add(fourier(#{ at: place, frequency: 1, fields: ["Ex", "Ey", "Ez", "Hx", "Hy", "Hz"] })));
    sim.run_until(12);
    monitors
}

for row in [["z", 1.5], ["y", 1 / 1.5]] {
    let total = sides(|x, y| if x^2 + y^2 < 0.09 { 2.25 } else { 1 }, row[0]);
    let incident = sides(1, row[0]);
    let power = 0.0;
    for side in 0..4 {
        let real = |name| total[side].real(name) - incident[side].real(name);
        let imag = |name| total[side].imag(name) - incident[side].imag(name);
        let product = |e, h| (real(e) * real(h) + imag(e) * imag(h)).integral();
        let outward = if side < 2 { product("Ey", "Hz") - product("Ez", "Hy") } else { product("Ez", "Hx") - product("Ex", "Hz") };
        power += outward * if side % 2 == 0 { 1 } else { -1 };
    }
    check::relative(`Mie cylinder, E along ${row[0]}: scattering width`, power / incident[0].field("E" + row[0]).mean()^2, mie(2 * pi, 0.3, 1.5, row[1]), 2e-2);
}
