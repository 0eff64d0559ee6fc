// The reference for a slab with ε = mean + depth·cos Ωt, between media of the indices `outside`. Inside, the harmonics
// obey E′ = iWG and G′ = iWεE, where W holds their frequencies and ε couples neighbours. Outside, G = ±nE.
// With a wavenumber k along the faces, E is normal to the plane of incidence.

fn product(a, b) { a.map(|row| b[0].map(|unused, j| row.reduce(|sum, entry, i| sum + entry * b[i][j], 0.0))) }
fn blend(a, b, factor) { a.map(|row, i| row.map(|entry, j| entry + factor * b[i][j])) }

// Gauss and Jordan's elimination; the last column is the right side.
fn solve(rows) {
    for i in 0..rows.len {
        let best = i;
        for j in i..rows.len { if abs(rows[j][i]) > abs(rows[best][i]) { best = j; } }
        let pivot = rows[best];
        pivot = pivot.map(|entry| entry / rows[best][i]);
        rows[best] = rows[i];
        rows = rows.map(|row, j| if j == i { pivot } else { row.map(|entry, column| entry - row[i] * pivot[column]) });
    }
    rows.map(|row| row[-1])
}

// For the harmonics from −most to most: r and t on the two faces, and R and T.
fn slab(frequency, period, mean, depth, thickness, outside, k, most) {
    let w = linspace(-most, most, 2 * most + 1).map(|n| 2 * pi * (frequency + n / period + 1e-12));  // None is quite zero.
    let one = w.map(|a, i| w.map(|b, j| if i == j { 1.0 } else { 0.0 }));
    // E″ = −AE. With s = sin(√A d)/√A and c = cos(√A d), from their series over d/256, and then by doubling.
    let A = w.map(|omega, i| w.map(|b, j| if i == j { omega^2 * mean - k^2 } else if abs(i - j) == 1 { omega^2 * depth / 2 } else { 0.0 }));
    let d = thickness / 256;
    let c = one;
    let s = one;
    for n in [10, 8, 6, 4, 2] {
        c = blend(one, product(A, c), -d^2 / (n * (n - 1)));
        s = blend(one, product(A, s), -d^2 / (n * (n + 1)));
    }
    s = s.map(|row| row.map(|entry| entry * d));
    for doubling in 0..8 {
        s = product(s, blend(c, c, 1));
        c = blend(product(c, blend(c, c, 1)), one, -1);
    }
    let kx = outside.map(|n| w.map(|omega| if (n * omega)^2 >= k^2 { complex(sign(omega) * sqrt((n * omega)^2 - k^2), 0) } else { complex(0, sqrt(k^2 - (n * omega)^2)) }));
    // Behind the slab E = t and E′ = ikₓt. Before it E = (c − s ikₓ)t, E′ = (As + c ikₓ)t, and ikₓE + E′ is 2ikₓ times the incident wave.
    let As = product(A, s);
    let E = w.map(|a, i| w.map(|b, j| c[i][j] - 1j * s[i][j] * kx[1][j]));
    let rows = w.map(|a, i| w.map(|b, j| 1j * kx[0][i] * E[i][j] + As[i][j] + 1j * c[i][j] * kx[1][j]) + [2j * kx[0][i] * one[i][most]]);
    let t = solve(rows);
    let r = E.map(|row, i| row.reduce(|sum, entry, j| sum + entry * t[j], -one[i][most]));
    let share = |amplitudes, side| amplitudes.map(|a, i| abs(a)^2 * (kx[side][i].re / w[i]) / (kx[0][most].re / w[most]));
    #{ r: r, t: t, R: share(r, 0), T: share(t, 1), kx: kx }
}

// The shares that a sheet with σ = 1 + 0.8 cos(..) transmits in the waves −1, 0 and 1, of the admittances Y(n).
// They obey (2Y + 1) tₙ + 0.4 (tₙ₋₁ + tₙ₊₁) = 2Yδₙ, so a continued fraction gives t₋₁/t₀ and t₁/t₀.
fn wavy_sheet(Y) {
    let ratios = [-1, 1].map(|side| {
        let ratio = 0;
        for n in range(12, 0, -1) { ratio = -0.4 / (2 * Y(n * side) + 1 + 0.4 * ratio); }
        ratio
    });
    let t = 2 * Y(0) / (2 * Y(0) + 1 + 0.4 * (ratios[0] + ratios[1]));
    [t * ratios[0], t, t * ratios[1]].map(|own, i| abs(own)^2 * Y(i - 1).re / Y(0).re)
}
