// Closed forms for guides.

// A root of f, by the secant method. Both may be complex.
fn root(f, guess) {
    let points = [guess, guess * (1 + 1e-5)];
    for step in 0..40 {
        if abs(points[1] - points[0]) < 1e-14 { break; }
        let values = points.map(|point| f(point));
        points = [points[1], points[1] - values[1] * (points[1] - points[0]) / (values[1] - values[0])];
    }
    points[1]
}

// The index of mode m of a slab, or () if it is cut off. `size` is half the thickness times ω/c. With k and γ for the
// wavenumber across the core and the decay outside, k·size = mπ/2 + atan(γ/k); with E across the faces, γ/k gains
// the ratio of the permittivities. These may be complex: the search then starts from their real parts.
fn slab(core, cladding, size, m, is_across) {
    let miss = |n, inner, outer| {
        let k = sqrt(inner - n^2);
        k * size - m * pi / 2 - atan(sqrt(n^2 - outer) / k * if is_across { inner / outer } else { 1 })
    };
    let ends = [sqrt(cladding.re) + 1e-12, sqrt(core.re) - 1e-12];
    if miss(ends[0], core.re, cladding.re) < 0 { return (); }
    for step in 0..60 {
        let middle = (ends[0] + ends[1]) / 2;
        ends[if miss(middle, core.re, cladding.re) > 0 { 0 } else { 1 }] = middle;
    }
    if core.im == 0 && cladding.im == 0 { ends[0] } else { root(|n| miss(n, core, cladding), ends[0] + 0j) }
}

// d(nω)/dω, for a closure that gives n from ω.
fn group_index(index, omega) {
    ((1 + 1e-4) * index(omega * (1 + 1e-4)) - (1 - 1e-4) * index(omega * (1 - 1e-4))).re / 2e-4
}
