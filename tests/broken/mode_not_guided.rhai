let slab = medium(#{ eps: |y| if abs(y) < 0.1 { 4 } else { 1 } });
let sim = solver(grid(#{ x: [0, 2], y: [-1, 1], resolution: 20, boundary: "pml" }), slab);
sim.add(mode_source(#{ at: 1, frequency: 1, mode: 1, polarization: "z", signal: |t| sin(2 * pi * t) }));
