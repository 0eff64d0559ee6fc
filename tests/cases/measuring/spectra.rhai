// R and T are those of the structure, whatever lies behind it, behind the source, or to the side.
import "../check" as check;

let signal = gaussian_signal(#{ frequency: 0.5, width: 1.5 });
let measure = |walls, material, light, planes| {
    let sim = solver(grid(#{ x: [0, 8], resolution: 32, boundary: #{ x: walls } }), medium(material));
    sim.add(light);
    sim.spectra(#{ reflection: planes[0], transmission: planes[1], frequency: 0.5, to: 1e-8 })
};
let rightward = wave_source(#{ at: 1, signal: signal });
let leftward = wave_source(#{ at: 7, signal: signal, direction: "-x" });

// A layer of n² = 1 + i/π, 3 thick, on a mirror: r = (q ± e)/(1 ± q e), with q = (1 − n)/(1 + n) and e = exp(6πi n).
let on_mirror = |sign| {
    let n = [cos(atan(1 / pi) / 2), sin(atan(1 / pi) / 2)].map(|part| (1 + 1 / pi^2)^0.25 * part);
    let q = [1 - n[0]^2 - n[1]^2, -2 * n[1]].map(|part| part / ((1 + n[0])^2 + n[1]^2));
    let e = [cos(6 * pi * n[0]), sin(6 * pi * n[0])].map(|part| sign * part * exp(-6 * pi * n[1]));
    ((q[0] + e[0])^2 + (q[1] + e[1])^2) / ((1 + q[0] * e[0] - q[1] * e[1])^2 + (q[0] * e[1] + q[1] * e[0])^2)
};
let loss = |from, to| #{ sigma: |x| if x > from && x < to { 1 } else { 0 } };
check::near("a pec back wall", measure(["pml", "pec"], loss(5, 9), rightward, [2, 7]).R, on_mirror(-1), 1e-4);
check::near("a pmc back wall, from the right", measure(["pmc", "pml"], loss(-1, 3), leftward, [6, 1]).R, on_mirror(1), 1e-4);
check::near("a bare wall", measure(["pml", "pec"], #{}, rightward, [2, 7]).R, 1, 1e-3);

// From air into glass of index 2, R = 1/9.
let glass = |x| if x > 6 { 4 } else { 1 };
let packet = pulse(#{ center: 2.2, width: 0.6, wavelength: 2 });
for row in [
    ["a substrate behind the source", "pml", |x| if x < 0.5 { 9 } else { glass(x) }, rightward, [2, 7]],
    ["  with a current sheet", "pml", |x| if x < 0.5 { 9 } else { glass(x) }, source(#{ at: 1, Jy: signal }), [2, 7]],
    ["a mirror behind the source", ["pec", "pml"], glass, source(#{ at: 0.5, Jy: signal }), [2, 7]],
    ["a window before the plane", "pml", |x| if x > 2 && x < 2.25 { 4 } else { glass(x) }, rightward, [3, 7]],
    ["out of the glass", "pml", glass, leftward, [6.5, 1]],
    ["a pulse", "pml", glass, packet, [5, 7]],
    ["a pulse before a mirror", ["pec", "pml"], glass, packet, [5, 7]],
] {
    let shares = measure(row[1], #{ eps: row[2] }, row[3], row[4]);
    check::below(row[0], max(abs(shares.R - 1 / 9), abs(shares.T - 8 / 9)), 4e-3);
}

// The first mode between side walls, along y, on a filling of eps = 2 and then on the guide's end.
for row in [["pml", 2], ["pec", 1]] {
    let sim = solver(grid(#{ x: [0, 1], y: [0, 4], cells: [8, 96], boundary: #{ x: "pec", y: ["pml", row[0]] } }), medium(#{ eps: |y| if y > 2.5 { row[1] } else { 1 } }));
    let band = gaussian_signal(#{ frequency: 1, width: 2.5 });
    sim.add(source(#{ at: #{ y: 0.5 }, Jz: |x, t| sin(pi * x) * band(t) }));
    let shares = sim.spectra(#{ reflection: #{ y: 1.5 }, transmission: #{ y: 3 }, frequency: 1, to: 1e-6 });
    check::near(`a guide that ends in ${row[0]}`, shares.R, if row[0] == "pec" { 1 } else { ((sqrt(7) - sqrt(3)) / (sqrt(7) + sqrt(3)))^2 }, 5e-3);
}
