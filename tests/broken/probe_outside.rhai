let g = grid(#{ x: [0, 10], cells: 100 });
let sim = solver(g, medium(#{}));
sim.add(probe(#{ at: 12 }));
