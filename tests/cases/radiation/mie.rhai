// The light that a cylinder scatters into each direction, against Mie's series. The box needs no reference run.
import "../check" as check;

fn simpson(f, end) {
    let sum = 0.0;
    for i in 0..=400 { sum += f(end * i / 400) * if i == 0 || i == 400 { 1 } else if i % 2 == 1 { 4 } else { 2 }; }
    sum * end / 1200
}
fn besselj(n, x) { simpson(|u| cos(n * u - x * sin(u)), pi) / pi }
fn bessely(n, x) { (simpson(|u| sin(x * sin(u) - n * u), pi) - simpson(|u| (exp(n * u) + cos(n * pi) * exp(-n * u)) * exp(-x * sinh(u)), 6)) / pi }

// The coefficients for the size x = k × radius. `weight` is the index for E along the axis, and its inverse for H.
fn mie(x, index, weight) {
    check::upto(9).map(|n| {
        let inner = weight * (besselj(n - 1, index * x) - besselj(n + 1, index * x)) / besselj(n, index * x);
        let j = besselj(n - 1, x) - besselj(n + 1, x) - inner * besselj(n, x);
        let y = bessely(n - 1, x) - bessely(n + 1, x) - inner * bessely(n, x);
        j / complex(j, y)
    })
}

let rod = medium(#{ eps: |x, y| if hypot(x - 0.03, y + 0.02) < 0.4 { 2.25 } else { 1 } });
for scheme in [["staggered", 24], ["wave", 40]] {
    for row in [["z", 1.5], ["y", 1 / 1.5]] {
        let g = grid(#{ x: [-1.25, 1], y: [-1, 1], resolution: scheme[1], boundary: "pml" });
        let sim = solver(g, rod, #{ method: scheme[0] });
        sim.add(wave_source(#{ at: -1.1, polarization: row[0], signal: gaussian_signal(#{ frequency: 1, width: 0.6 }) }));
        let far = sim.add(far_field(#{ at: #{ x: [-0.66, 0.7], y: [-0.7, 0.67] }, frequency: [0.8, 1] }));
        sim.run_until(16);
        for f in [0.8, 1] {
            let k = 2 * pi * f;
            let terms = mie(0.4 * k, 1.5, row[1]);
            let incident = 2 * (sqrt(pi) * 0.3 * (exp(-(0.6 * pi * (f - 1))^2) - exp(-(0.6 * pi * (f + 1))^2)))^2;
            let exact = |angle| incident * 2 / (pi * k) * abs(terms.map(|b, n| b * cos(n * angle) * min(n + 1, 2)).sum())^2;
            let worst = linspace(-pi, pi, 73).map(|angle| abs(far.field("intensity").at(f, angle) - exact(angle))).max();
            check::below(`${scheme[0]}, E along ${row[0]}, frequency ${f}`, worst / exact(0), 1e-2);
            let width = 4 / k * terms.map(|b, n| abs(b)^2 * min(n + 1, 2)).sum();
            check::relative("  the scattering width", far.field("total").at(f) / incident, width, 1e-2);
        }
    }
}
