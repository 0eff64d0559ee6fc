// A photonic time crystal amplifies the wave whose frequency is half its own.
//
// eps = 1 + δ cos 2πt. In the momentum gap, at k = π, the amplitude grows at the rate πδ/4.
let delta = param("delta", 0.1);
let g = grid(#{ x: [-80, 80], resolution: 16, boundary: "open" });
let sim = solver(g, medium(#{ eps: time_crystal(#{ delta: delta, period: 1, during: [10.25, 30.25] }) }), #{ reconstruction: "upwind7" });
sim.add(pulse(#{ center: -20, width: 8, wavelength: 2 }));
let film = sim.add(history(#{ every: 0.1, fields: ["Ey", "energy"] }));
sim.run_until(60);

let energy = film.field("energy").integral("x");
print(`the energy grew ${format(energy.at(60) / energy.at(0), ".1f")} times`);
film.plot("time_crystal.png", #{ xlim: [-50, 50], title: "A time crystal, on from t = 10 to 30, splits and amplifies a pulse" });
energy.plot("time_crystal_energy.png", #{ log: "y", ylabel: "energy", title: "" });
