// Two waveguides side by side: a packet launched in one crosses over to the other.
let eps = coupled_waveguides(#{ width: 0.5, core: 4, cladding: 2, gap: 0.3 });
let g = grid(#{ x: [0, 24], y: [-2.5, 2.5], resolution: 24, boundary: "open" });
let sim = solver(g, medium(#{ eps: eps }), #{ reconstruction: "upwind7" });
let mode = gaussian_beam(#{ center: [0, 0.4], width: 0.4 });
sim.add(gaussian_pulse(#{ center: 3, width: 1.2, wavelength: 0.8, polarization: "z", profile: mode }));
let film = sim.add(history(#{ every: 0.5, fields: "energy" }));
sim.run_until(36);

film.field("energy").max("t").plot("directional_coupler.png", #{ overlay: sim.field("eps"), title: "The greatest energy density at each point" });
