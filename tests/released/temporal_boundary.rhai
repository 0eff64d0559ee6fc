// Time reflection: a sudden change of eps everywhere sends part of a pulse backward.
//
// D and B are continuous, so the amplitudes are (ε₁/ε₂ ± n₁/n₂)/2, and the wavelength stays.
let after = param("eps", 4);
let sim = solver(grid(#{ x: [0, 40], cells: 1600, boundary: "open" }), medium(#{ eps: temporal_switch(#{ time: 12, after: after }) }));
sim.add(pulse(#{ center: 8, width: 1.5, wavelength: 2 }));
let film = sim.add(history(#{ every: 0.125 }));
sim.run_until(32);

let e = sim.field("Ey");
print(`forward  ${format(e.at(20 + 20 / sqrt(after)), "8.5f")}, exact ${(1 / after + 1 / sqrt(after)) / 2}`);
print(`backward ${format(e.at(20 - 20 / sqrt(after)), "8.5f")}, exact ${(1 / after - 1 / sqrt(after)) / 2}`);
film.plot("temporal_boundary.png", #{ title: "A temporal boundary" });
