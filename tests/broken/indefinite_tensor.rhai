let g = grid(#{ x: [0, 10], cells: 100 });
let coupling = |t| t;
let sim = solver(g, medium(#{ eps: [[2, 0, 0], [0, 2, coupling], [0, coupling, 2]] }));
sim.add(pulse(#{ center: 5, width: 1 }));
sim.run_until(3);
