let g = grid(#{ x: [0, 10], cells: 100 });
bands(medium(#{ eps: |x, t| 2 + sin(x - t) }), #{ period: 2 * pi, k: 1 });
