// `scattering` among the modes of guides.
import "../check" as check;
import "../modules/guides" as guides;
import "modules/matching" as matching;

let plane = grid(#{ x: [0, 2], y: [-1.25, 1.25], resolution: 16, boundary: "pml", pml: 0.75 });
let wave = #{ count: 2, polarization: "z", tolerance: 1e-4 };

// A plain guide only delays each mode.
let plain = solver(plane, medium(#{ eps: |y| if abs(y) < 0.4 { 4 } else { 1 } }));
let found = plain.scattering(wave + #{ from: 1.5, to: 0.5, frequency: linspace(0.7, 0.8, 6), mode: 1 });
let misses = linspace(0.7, 0.8, 6).map(|f, i| abs(found.t[i][0][1] - exp(2j * pi * f * guides::slab(4, 1, 2 * pi * f * 0.4, 1, false))));
check::below("a plain guide's t, against the slab's index", max(misses), 1e-2);
check::below("its T", (found.T.slice(#{ mode: 1 }) - 1).norm(inf), 1e-4);
check::below("what is reflected, or leaves in the other mode", max(found.R.max(), found.T.slice(#{ mode: 0 }).max()), 1e-7);

// A notch mixes the modes, and by reciprocity alike both ways. Some light leaves the guide.
let notched = solver(plane, medium(#{ eps: |x, y| if abs(y) < 0.4 && hypot(x - 0.9, y - 0.3) > 0.2 { 4 } else { 1 } }));
let forth = notched.scattering(wave + #{ from: 0.3, to: 1.7, frequency: 0.75, mode: 0 });
let back = notched.scattering(wave + #{ from: 1.7, to: 0.3, frequency: 0.75, mode: 1 });
check::between("a notch converts a share", forth.T.at(0, 1), 0.02, 0.5);
check::near("reciprocity", forth.t.at(0, 1), back.t.at(0, 0), 1e-3);

// Between two plates the lowest mode is a plane wave, also at negative frequencies.
let plates = grid(#{ x: [0, 2], y: [0, 0.1], cells: [100, 4], boundary: #{ x: "pml" } });
let slab = medium(#{ eps: |x, t| if x < 0.613 { 1 } else if x < 1.313 { 4 + 1.2 * cos(2 * pi * 0.3 * t) } else { 2.25 } });
let found = solver(plates, slab).scattering(#{ from: 0.3, to: 1.7, frequency: 0.37, period: 1 / 0.3, mode: 0 });
let exact = matching::slab(0.37, 1 / 0.3, 4, 1.2, 0.7, [1, 1.5], 0, 7);
let misses = [-3, -2, -1, 0, 1, 2, 3].map(|n| {
    let t = sqrt(1.5) * exact.t[n + 7] * exp(1j * (0.313 * exact.kx[0][7] + 0.387 * exact.kx[1][n + 7]));
    let r = exact.r[n + 7] * exp(0.313j * (exact.kx[0][7] + exact.kx[0][n + 7]));
    max([abs(found.R.at(n) - exact.R[n + 7]), abs(found.T.at(n) - exact.T[n + 7]), abs(found.t.at(n) - t), abs(found.r.at(n) - r)])
});
check::below("a modulated slab between plates", max(misses), 1e-4);
