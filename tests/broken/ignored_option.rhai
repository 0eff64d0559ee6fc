let g = grid(#{ x: [0, 10], cells: 200 });
let sim = solver(g, medium(#{}), #{ method: "fdtd", reconstruction: "weno5" });
