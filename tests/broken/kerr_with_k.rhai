let line = grid(#{ x: [0, 4], cells: 80, k: #{ y: 0.3 } });
let sim = solver(line, medium(#{ eps: 2, chi3: 0.1 }));
