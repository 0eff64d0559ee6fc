let g = grid(#{ x: [0, 10], cells: 200 });
let m = medium(#{ eps: |x, t| if x < 7 - t { 1 } else { 4 } });
let sim = solver(g, m, #{ form: "nonconservative" });
sim.add(pulse(#{ center: 5, width: 1 }));
sim.run_until(5);
