// A moving bump of refractive index catches a pulse and compresses it.
let g   = grid(#{ x: [0, 300], cells: param("cells", 4096) });
let eta = |x, t| 1.5 + 0.15 * exp(-((x - 25 - 0.59 * t) / 5) ** 2);
let sim = solver(g, medium(#{ eps: eta, mu: eta }));
sim.add(pulse(#{ center: 10, width: 2 }));
sim.record("bump.h5", #{ every: 5 });
sim.run_until(274.5);
sim.plot("bump.png");
