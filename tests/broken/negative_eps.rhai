let g = grid(#{ x: [0, 10], cells: 200 });
let m = medium(#{
    eps: |t| if t < 2 { 1 } else { -0.2 },
});
let sim = solver(g, m);
sim.add(pulse(#{ center: 5, width: 1 }));
sim.run_until(5);
