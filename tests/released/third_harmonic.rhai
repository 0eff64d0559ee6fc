// Third-harmonic generation in a weak Kerr medium without dispersion: E₃ = 3χ³ωz/8.
let chi3 = 1e-3;
let sim = solver(grid(#{ x: [0, 1], cells: 96, boundary: "periodic" }), medium(#{ chi3: chi3 }));
sim.add(plane_wave(#{ wavelength: 1 }));
let film = sim.add(history(#{ every: 0.5, fields: "Ey" }));
sim.run_until(10);

let e = film.field("Ey");
let part = |wave| 2 * (e * sample(wave, e)).integral("x");
let third = hypot(part(|x| cos(6 * pi * x)), part(|x| sin(6 * pi * x)));
let theory = sample(|t| 3 * chi3 * 2 * pi * t / 8, #{ t: [0, 10] });
print(`third harmonic ${format(third.at(10), ".5f")}, theory ${format(theory.at(10), ".5f")}`);
plot([third, theory], "third_harmonic.png", #{ labels: ["simulation", "theory"], xlabel: "distance", ylabel: "third harmonic" });
