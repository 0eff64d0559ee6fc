let g = grid(#{ x: [0, 10], cells: 200 });
let sim = solvr(g, medium(#{}));
