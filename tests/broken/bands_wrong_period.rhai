let g = grid(#{ x: [0, 10], cells: 100 });
bands(medium(#{ eps: |t| 2 + sin(t) }), #{ period: 1, k: 1 });
