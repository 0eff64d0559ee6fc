let g = grid(#{ x: [0, 10], cells: 100 });
let sim = solver(g, medium(#{ pec: |x, t| x > 8 - t }));
