// A sheet whose conductance is modulated, as gated graphene's is, puts sidebands on the wave that it transmits.
let gated = sheet(#{ at: 3, sigma: |t| 2 + 1.8 * sin(2 * pi * 0.1 * t) });
let sim = solver(grid(#{ x: [0, 6], resolution: 16, boundary: "pml" }), medium(#{ sheets: [gated] }));
sim.add(wave_source(#{ at: 1, signal: continuous_wave(#{ frequency: 1 }) }));
let behind = sim.add(fourier(#{ at: 5, frequency: linspace(0.55, 1.45, 361), during: [20, 120] }));
sim.run_until(120);
plot(behind.field("Ey"), "modulated_sheet.png", #{ title: "Sidebands behind a modulated sheet" });
