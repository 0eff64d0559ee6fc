// Guides in 3D.
import "../check" as check;

// A silicon strip of 500 × 220 nm in silica at 1550 nm. `tools/strip-reference` gives its indices.
let strip = medium(#{ eps: regions(1.44^2, [[box(#{ y: [-0.25, 0.25], z: [-0.11, 0.11] }), 3.48^2]]) });
for resolution in param("resolutions", [20]) {
    let block = grid(#{ x: [0, 0.1], y: [-0.8, 0.8], z: [-0.7, 0.7], resolution: resolution, boundary: "pml", pml: 0.3 });
    let modes = solver(block, strip).modes(#{ at: 0, wavelength: 1.55, count: 2 });
    check::near(`a silicon strip, cells of ${format(1000 / resolution, ".1f")} nm: n_eff with E along y`, modes[0].n_eff, 2.44870, 1e-3);
    check::near("  and along z", modes[1].n_eff, 1.76824, 2e-3);
}

// A hollow guide of 1 × 0.7: n² = 1 − (f_c/f)², and n_group = 1/n. TE11 and TM11 share their index.
let cutoffs = [[1, 0], [0, 1], [1, 1], [1, 1], [2, 0]].map(|m| hypot(m[0], m[1] / 0.7) / 2);
let hollow = solver(grid(#{ x: [0, 0.2], y: [0, 1], z: [0, 0.7], resolution: 20, boundary: "pec" }), medium(#{}));
let modes = hollow.modes(#{ at: 0.1, frequency: 1.1, count: 9 });
check::holds("a hollow guide has five modes", modes.len == 5);
for (mode, m) in modes {
    let index = sqrt(1 - (cutoffs[m] / 1.1)^2);
    check::below(`  mode ${m}: n_eff and n_group`, max(abs(mode.n_eff - index), abs(mode.n_group * index - 1)), 1e-6);
}

// A round one, whose first modes have the cutoffs 1.84118 (twice) and 2.40483 over its radius.
let pipe = medium(#{ pec: |y, z| hypot(y - 0.01, z) > 1 });
let block = grid(#{ x: [0, 0.2], y: [-1.2, 1.2], z: [-1.2, 1.2], resolution: 15, boundary: "pec" });
let modes = solver(block, pipe).modes(#{ at: 0.1, omega: 3, count: 3 });
for (zero, m) in [1.84118, 1.84118, 2.40483] {
    let index = sqrt(1 - (zero / 3)^2);
    check::below(`a pipe, mode ${m}: n_eff and n_group`, max(abs(modes[m].n_eff - index), abs(modes[m].n_group * index - 1)), 1e-4);
}

// A coaxial line, far below the wavelength.
let coaxial = medium(#{ eps: 2.25, pec: |y, z| hypot(y, z) > 1 || hypot(y, z) < 0.3 });
let modes = solver(block, coaxial).modes(#{ at: 0.1, omega: 0.005, count: 3 });
check::holds("a coaxial line has one mode", modes.len == 1);
check::near("  with the index of its filling", modes[0].n_eff, 1.5, 1e-3);

// The two modes of a round core are told apart by their polarisation.
let fibre = medium(#{ eps: |y, z| if hypot(y, z) < 0.4 { 4 } else { 1 } });
let block = grid(#{ x: [0, 0.2], y: [-1.2, 1.2], z: [-1.2, 1.2], resolution: 10, boundary: "pml", pml: 0.4 });
let sim = solver(block, fibre);
let modes = sim.modes(#{ at: 0.1, omega: 3, count: 2 });
check::below("a fibre: Ez in the middle of its first mode", abs(modes[0].field("Ez").at(0, 0) / modes[0].field("Ey").at(0, 0)), 1e-4);
let upright = sim.modes(#{ at: 0.1, omega: 3, polarization: "z" })[0];
check::below("  the second is that with E along z", (upright.field("Ez") - modes[1].field("Ez")).norm(inf), 1e-6);
