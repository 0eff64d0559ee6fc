let g = grid(#{ x: [0, 10], cells: 200 });
let sim = solver(g, medium(#{ eps: |x| 1 + sqrt(x - 4) }));
