// Bands of uniform media that are periodic in time, against the map over one period and against closed forms.
import "../check" as check;

// The eigenvalues exp(growth ± iω) of a real map with the determinant 1 whose trace is `twice_cosine`.
fn wave(twice_cosine) {
    let half = twice_cosine / 2;
    if abs(half) <= 1 { [acos(half), 0] } else { [if half > 0 { 0 } else { pi }, acosh(abs(half))] }
}
fn unit(size, index) { check::upto(size).map(|other| if other == index { 1.0 } else { 0.0 }) }

let eps = |t| 1 + 0.1 * cos(2 * pi * t);
for k in [2, pi] {
    let map = check::upto(2).map(|i| check::integrate(|t, y| [k * y[1], -k * y[0] / eps(t)], unit(2, i), 0, 1, 400));
    let exact = wave(map[0][0] + map[1][1]);
    let found = bands(medium(#{ eps: eps }), #{ period: 1, k: [k] });
    check::below(`a cosine, k = ${k}`, hypot(found.omega[0] - exact[0], found.growth[0] - exact[1]), 1e-8);
}
let steps = medium(#{ eps: |t| if mod(t, 0.75) < 0.25 { 1 } else { 4 } });
check::near("two quarter periods double the wave", bands(steps, #{ period: 0.75, k: [2 * pi] }).growth[0], ln(2) / 0.75, 1e-10);

// P'' + γP' + ω₀²P = Δε(t)ω₀²E. The variables are D, B, P and P'.
let w0 = 3.3;
let strength = |t| 1 + 0.3 * cos(2 * pi * t);
for gamma in [0, 0.04] {
    let crystal = medium(#{ eps: 1.5, poles: [lorentz(#{ w0: w0, gamma: gamma, delta_eps: strength })] });
    let worst = 0;
    let fastest = 0;
    let nearest = inf;
    for k in [0.7, 7.5, 11] {
        let rates = |t, y| {
            let field = (y[0] - y[2]) / 1.5;
            [k * y[1], -k * field, y[3], w0^2 * (strength(t) * field - y[2]) - gamma * y[3]]
        };
        let map = check::upto(4).map(|i| check::integrate(rates, unit(4, i), 0, 1, 400));
        // The characteristic polynomial, by Newton's identities from the traces of the map's powers.
        let power = map;
        let traces = [];
        for turn in 0..4 {
            traces.push(check::upto(4).map(|i| power[i][i]).sum());
            power = power.map(|column| check::upto(4).map(|i| check::upto(4).map(|j| map[j][i] * column[j]).sum()));
        }
        let c = [1.0];
        for n in 1..=4 { c.push(-check::upto(n).map(|i| c[i] * traces[n - 1 - i]).sum() / n); }
        let found = bands(crystal, #{ period: 1, k: [k] });
        for band in 0..2 {
            let z = exp(complex(found.growth.at(band, k), found.omega.at(band, k)));
            let value = (((z + c[1]) * z + c[2]) * z + c[3]) * z + c[4];
            let slope = ((4 * z + 3 * c[1]) * z + 2 * c[2]) * z + c[3];
            worst = max(worst, abs(value / slope / z));
        }
        fastest = max(fastest, found.growth.max());
        nearest = min(nearest, hypot(found.omega.at(1, k) - found.omega.at(0, k), found.growth.at(1, k) - found.growth.at(0, k)));
    }
    check::below(`a Lorentz pole of modulated strength, gamma = ${gamma}`, worst, 1e-6);
    check::above("  has two bands, this far apart", nearest, 0.01);
    check::above("  has a momentum gap", fastest, 0.02);
}

let plasma = bands(medium(#{ poles: [drude(#{ wp: 1, gamma: 0 })] }), #{ period: 1, k: [2], count: 3 });
for (omega, band) in [sqrt(5), 2 * pi - sqrt(5), 2 * pi + sqrt(5)] {
    check::near(`a plasma at rest, band ${band}`, plasma.omega.at(band, 2), omega, 1e-9);
}
let fast = medium(#{ eps: |t| 1 + 0.1 * cos(2 * pi * t / 1e-14) });
let in_si = bands(fast, #{ period: 1e-14, k: [pi / 299792458e-14], units: "si" });
check::near("in SI", in_si.growth[0] * 1e-14, 0.0786149, 1e-7);
