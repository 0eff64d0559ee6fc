// A beam meets a glass rod and a metal mirror, in open space.
let rod = circle(#{ center: [5, 3.4], radius: 1 });
let mirror = box(#{ x: [9, 9.5], y: [1, 3] });
let material = medium(#{ eps: regions(1, [[rod, 2.25]]), pec: mirror });
let sim = solver(grid(#{ x: [0, 12], y: [0, 7], resolution: 16, boundary: "pml" }), material, #{ reconstruction: "upwind7" });
let beam = gaussian_beam(#{ center: [0.5, 3.5], width: 1.5 });
sim.add(wave_source(#{ at: 0.5, polarization: "z", profile: beam, signal: continuous_wave(#{ frequency: 0.8 }) }));
sim.run_until(22);
sim.plot("scatterers.png", #{ field: "Ez" });
