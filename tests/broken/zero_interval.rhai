let g = grid(#{ x: [0, 10], cells: 200 });
solver(g, medium(#{})).record("a.h5", #{ every: 0 });
