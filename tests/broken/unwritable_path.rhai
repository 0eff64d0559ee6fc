let g = grid(#{ x: [0, 10], cells: 200 });
let sim = solver(g, medium(#{}));
sim.run_until(1e9);
sim.plot("missing/a.png");
