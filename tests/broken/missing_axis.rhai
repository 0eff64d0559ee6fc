let g = grid(#{ x: [0, 10], cells: 200 });
let sim = solver(g, medium(#{ eps: |x, y| 2 + sin(y) }));
