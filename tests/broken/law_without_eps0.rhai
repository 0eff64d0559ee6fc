let g = grid(#{ x: [0, 1e-5], cells: 32, units: "si" });
let sim = solver(g, medium(#{ D: kerr(#{ n: 1.5, chi3: 1e-20 }) }));
