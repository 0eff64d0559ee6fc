let g = grid(#{ x: [0, 10], cells: 100 });
let sim = solver(g, medium(#{ eps: [[2, 0, 0], [0, 2, |x| x / 20], [0, 0.1, 2]] }));
