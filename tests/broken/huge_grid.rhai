let g = grid(#{ x: [0, 1], y: [0, 1], cells: 1e7 });
try { solver(g, medium(#{})); } catch (error) { throw `${error}`.split(", and")[0]; }
