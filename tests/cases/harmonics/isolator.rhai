// A travelling modulation that couples the two modes of a slab, after Yu and Fan (2009), against coupled-mode theory.
import "../check" as check;
import "../modules/guides" as guides;

let half = 0.55;
let length = 16;
let period = 57;
let w = [0.25, 0.25 + 1 / period].map(|f| 2 * pi * f);
let n = [0, 1].map(|m| guides::slab(12.25, 1, w[m] * half, m, false));

// In the core the modes are cos ky and sin ky. Each has ∫E² dy = half + 1/γ, and carries n/2 times that.
let k = [0, 1].map(|m| w[m] * sqrt(12.25 - n[m]^2));
let power = [0, 1].map(|m| n[m] / 2 * (half + 1 / (w[m] * sqrt(n[m]^2 - 1))));
let overlap = sample(|y| y * cos(k[0] * y) * sin(k[1] * y), #{ y: [-half, half] }).integral() / sqrt(power[0] * power[1]);
// The share sin²∫κ dx of the photons is converted, with κ = √(ω₀ω₁) × overlap × depth(x)/8.
let depth = (pi / 2) / (sqrt(w[0] * w[1]) * overlap / 8 * length / 2);
let q = w[1] * n[1] - w[0] * n[0];
let swing = |x, t| if x > 0 && x < length { depth * sin(pi * x / length)^2 * cos(q * x - 2 * pi * t / period) } else { 0 };
let plane = grid(#{ x: [-1, length + 1], y: [-1.5, 1.5], resolution: 6, boundary: "pml", pml: 1.5 });
let sim = solver(plane, medium(#{ eps: |x, y, t| if abs(y) < half { 12.25 + y * swing(x, t) } else { 1 } }));

let wave = #{ omega: w[0], period: period, harmonics: 2, mode: 0, count: 2, polarization: "z", tolerance: 1e-3 };
let forward = sim.scattering(wave + #{ from: -0.6, to: length + 0.6 }).T;
let backward = sim.scattering(wave + #{ from: length + 0.6, to: -0.6 }).T;
check::between("photons converted forward", forward.at(1, 1) * w[0] / w[1], 0.95, 1);
check::near("photons are kept", forward.at(0, 0) + forward.at(1, 1) * w[0] / w[1], 1, 3e-3);
check::below("power converted backward", backward.sum() - backward.at(0, 0), 0.01);
check::between("power that passes backward", backward.at(0, 0), 0.99, 1.001);
