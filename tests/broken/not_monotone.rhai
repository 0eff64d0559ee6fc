let g = grid(#{ x: [0, 10], cells: 200 });
let sim = solver(g, medium(#{ chi3: -0.5 }));
sim.add(pulse(#{ center: 5, width: 1 }));
