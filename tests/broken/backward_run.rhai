let g = grid(#{ x: [0, 10], cells: 200 });
let sim = solver(g, medium(#{}));
sim.run_until(5);
sim.run_until(2);
