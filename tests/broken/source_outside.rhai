let g = grid(#{ x: [0, 10], cells: 100 });
let sim = solver(g, medium(#{}));
sim.add(source(#{ at: -1, Jy: |t| sin(t) }));
