let g = grid(#{ x: [0, 10], cells: 100 });
let sim = solver(g, medium(#{}));
sim.add(source(#{ at: 5, Jy: |t| sqrt(1 - t) }));
sim.run_until(3);
