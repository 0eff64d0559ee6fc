// Bands of media that repeat along x, at rest and travelling, against transfer matrices and closed forms.
import "../check" as check;

// Half the trace of the transfer matrix of two layers, each [eps(omega), thickness], which is cos k.
fn cosine(layers, omega) {
    let n = layers.map(|layer| sqrt(complex(0, 0) + layer[0].call(omega)));
    let phase = layers.map(|layer, i| n[i] * omega * layer[1]);
    cos(phase[0]) * cos(phase[1]) - (n[0] / n[1] + n[1] / n[0]) / 2 * sin(phase[0]) * sin(phase[1])
}
// How far the bands are from the zeros of `residual(omega, k)`, by one step of Newton's method.
fn miss(diagram, residual) {
    let worst = 0;
    for band in diagram.omega.coordinate("band") {
        for k in diagram.omega.coordinate("k") {
            let omega = complex(diagram.omega.at(band, k), diagram.growth.at(band, k));
            worst = max(worst, abs(residual(omega, k) * 2e-6 / (residual(omega + 1e-6, k) - residual(omega - 1e-6, k))));
        }
    }
    worst
}
let ks = [-2.5, 0.3, 1.7, 3, 8];
let first = |x| mod(x, 1) < 0.25;

let stack = medium(#{ eps: |x| if first(x) { 9 } else { 1 } });
let edges = bands(stack, #{ length: 1, k: [0, pi], count: 4 }).omega;
for (exact, band) in [1 - 2 / pi * asin(0.5), 1 + 2 / pi * asin(0.5), 3 - 2 / pi * asin(0.5), 3 + 2 / pi * asin(0.5)] {
    check::near(`a quarter-wave stack, edge ${band}`, edges.at(band, pi), exact * pi / 1.5, 1e-8);
}
check::below("  begins at zero", edges.at(0, 0), 1e-9);
let layered = |eps| |omega, k| cosine([[eps, 0.25], [|omega| 1, 0.75]], omega) - cos(k);
check::below("  eight bands", miss(bands(stack, #{ length: 1, k: ks, count: 8 }), layered(|omega| 9)), 1e-8);

let only = |value| |x| if first(x) { value } else { 0 };
for row in [
    ["conduction", #{ sigma: only(0.8) }, |omega| 1 + 0.8j / omega],
    ["a Drude metal", #{ poles: [drude(#{ wp: only(12), gamma: 0.3 })] }, |omega| 1 - 144 / (omega * (omega + 0.3j))],
    ["a Lorentz pole", #{ poles: [lorentz(#{ w0: 15, gamma: 0.2, delta_eps: only(3) })] }, |omega| 1 + 675 / (225 - omega * (omega + 0.2j))],
    ["a Debye pole", #{ poles: [debye(#{ tau: 0.05, delta_eps: only(3) })] }, |omega| 1 + 3 / (1 - 0.05j * omega)],
] {
    check::below(`layers with ${row[0]}`, miss(bands(medium(row[1]), #{ length: 1, k: ks, count: 3 }), layered(row[2])), 1e-7);
}
let comb = bands(medium(#{ sheets: [sheet(#{ at: 0.3, chi: 0.4 })] }), #{ length: 1, k: ks });
check::below("a comb of sheets", miss(comb, |omega, k| cos(omega) - 0.2 * omega * sin(omega) - cos(k)), 1e-8);

// With eps = mu, a wave keeps its direction, and its mean speed in the pattern is the harmonic mean of 1/eta ∓ v.
for v in [0.3, -0.3, 2] {
    let eta = |x, t| 1 + 0.2 * cos(2 * pi * (x - v * t));
    let diagram = bands(medium(#{ eps: eta, mu: eta }), #{ length: 1, velocity: v, k: [-0.5, 0.5], count: 1 });
    for sign in [1, -1] {
        let speed = v + 1 / check::upto(64).map(|i| 1 / (sign / eta(i / 64, 0) - v)).mean();
        check::near(`Fresnel drag at ${v}: the speed ${format(speed, ".6f")}`, diagram.omega.at(sign * 0.5) / (sign * 0.5), speed, 1e-8);
    }
}

// Layers that travel. In the pattern's frame, the two waves of a layer have the wavenumbers Ω/(±1/n − v).
for v in [0.2, 1.6] {
    let moving = medium(#{ eps: |x, t| if first(x - v * t) { 4 } else { 1 } });
    let residual = |omega, k| {
        let waves = [[2, 0.25], [1, 0.75]].map(|layer| [1, -1].map(|sign| (omega - v * k) * layer[1] / (sign / layer[0] - v)));
        let drift = (waves[0][0] + waves[0][1] + waves[1][0] + waves[1][1]) / 2;
        let phase = waves.map(|own| (own[0] - own[1]) / 2);
        cos(phase[0]) * cos(phase[1]) - 1.25 * sin(phase[0]) * sin(phase[1]) - cos(k - drift)
    };
    let diagram = bands(moving, #{ length: 1, velocity: v, k: linspace(-7, 7, 20) });
    check::below(`layers that travel at ${v}`, miss(diagram, residual), 1e-7);
    check::holds("  have momentum gaps if they outrun light", (diagram.growth.max() > 0.1) == (v > 1));
}

// A cosine pattern. Its plane waves q = k + 2πn have the frequencies ω + 2πnv, and each is coupled to the next alone.
// `own(ω, q)` gives the diagonal of that matrix, whose determinant follows by recurrence.
for v in [0.3, 2] {
    let ripple = |x, t| 1 + 0.3 * cos(2 * pi * (x - v * t));
    for row in [
        ["eps", #{ eps: ripple }, |omega, q| 1 - (q / omega)^2],
        ["a Lorentz pole", #{ poles: [lorentz(#{ w0: 5, gamma: 0.05, delta_eps: ripple })] },
            |omega, q| 1 + (1 - (q / omega)^2) * (25 - omega * (omega + 0.05j)) / 25],
    ] {
        let own = row[2];
        let residual = |omega, k| {
            let minors = [0, 1];
            for n in -20..=20 { minors = [minors[1], own(omega + 2 * pi * n * v, k + 2 * pi * n) / 0.15 * minors[1] - minors[0]]; }
            minors[1] / 1e60
        };
        let diagram = bands(medium(row[1]), #{ length: 1, velocity: v, k: linspace(-3, 3, 8), count: 3 });
        check::below(`a ripple in ${row[0]} that travels at ${v}`, miss(diagram, residual), 1e-7);
    }
}

// A pattern too faint to matter leaves the plasma's own band.
let plasma = medium(#{ poles: [drude(#{ wp: |x, t| 2 + 1e-5 * cos(2 * pi * (x - 0.3 * t)), gamma: 0 })] });
check::near("a travelling ripple in a plasma", bands(plasma, #{ length: 1, velocity: 0.3, k: [1], count: 1 }).omega[0], sqrt(5), 1e-8);
