let g = grid(#{ x: [0, 10], cells: 200 });
let sim = solver(g, medium(#{}), #{ reconstruction: "upwind9", cfl: 2.9 });
