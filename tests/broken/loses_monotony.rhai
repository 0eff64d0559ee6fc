let g = grid(#{ x: [0, 10], cells: 200 });
let sim = solver(g, medium(#{ D: |E, t| if t < 1 { E } else { E - 0.3 * E^3 } }));
sim.add(pulse(#{ center: 5, width: 1 }));
sim.run_until(5);
