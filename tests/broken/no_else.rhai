let g = grid(#{ x: [0, 10], cells: 200 });
let sim = solver(g, medium(#{ eps: |x| if x < 5 { 2 } }));
