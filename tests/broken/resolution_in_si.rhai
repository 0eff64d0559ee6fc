let g = grid(#{ x: [0, 1e-5], resolution: 32, units: "si" });
