let g = grid(#{ x: [0, 10], cells: 100 });
let sim = solver(g, medium(#{ poles: [debye(#{ tau: |t| 1 - t, delta_eps: 1 })] }));
sim.add(pulse(#{ center: 5, width: 1 }));
sim.run_until(3);
