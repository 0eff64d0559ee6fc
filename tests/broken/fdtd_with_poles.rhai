let g = grid(#{ x: [0, 10], cells: 100 });
let sim = solver(g, medium(#{ poles: [drude(#{ wp: 1 })] }), #{ method: "fdtd" });
