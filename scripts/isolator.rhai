// An isolator after Yu and Fan: a travelling modulation turns a guide's even mode into the odd one, in one direction only.
let plane = grid(#{ x: [-1, 17], y: [-1.5, 1.5], resolution: 6, boundary: "pml", pml: 1.5 });
let guide = |swing| medium(#{ eps: |x, y, t| if abs(y) < 0.55 { 12.25 + y * swing(x, t) } else { 1 } });
let period = 57;
let f = [0.25, 0.25 + 1 / period];
let modes = [0, 1].map(|m| solver(plane, guide(|x, t| 0)).modes(#{ at: 0, frequency: f[m], count: 2, polarization: "z" })[m]);
// The modulation bridges the modes' frequencies and wavenumbers. By coupled-mode theory, this depth converts all the light.
let q = 2 * pi * (f[1] * modes[1].n_eff - f[0] * modes[0].n_eff);
let product = modes[0].field("Ez") * modes[1].field("Ez");
let depth = 1 / (4 * sqrt(f[0] * f[1]) * (product * sample(|y| y, product)).slice(#{ y: [-0.55, 0.55] }).integral());
let sim = solver(plane, guide(|x, t| if x > 0 && x < 16 { depth * sin(pi * x / 16)^2 * cos(q * x - 2 * pi * t / period) } else { 0 }));

// Each photon gains energy, so the converted share of the power exceeds 1.
let wave = #{ frequency: f[0], period: period, harmonics: 2, mode: 0, count: 2, polarization: "z", tolerance: 1e-3 };
let ways = [[-0.5, 16.5], [16.5, -0.5]].map(|ends| sim.scattering(wave + #{ from: ends[0], to: ends[1] }).T);
print(`power converted forward: ${format(ways[0].at(1, 1), ".4f")}, backward: ${format(ways[1].at(1, 1), ".1e")}`);
plot([ways[0].named("forward"), ways[1].named("backward")], "isolator.png", #{ ylabel: "transmitted power" });
