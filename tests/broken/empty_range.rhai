let g = grid(#{ x: [5, 5], cells: 10 });
