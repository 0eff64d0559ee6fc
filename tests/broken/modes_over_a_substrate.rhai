let wafer = medium(#{ eps: |y| if abs(y) < 0.11 || y < -1.5 { 12 } else { 2 } });
let sim = solver(grid(#{ x: [0, 1], y: [-2, 1], resolution: 30, boundary: "pml" }), wafer);
sim.modes(#{ at: 0.5, wavelength: 1.55 });
