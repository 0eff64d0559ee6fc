let g = grid(#{ x: [0, 10], resolution: 32, boundary: "pml" });
let sim = solver(g, medium(#{ eps: |x| if x > 5 { 2 } else { 1 } }));
sim.add(wave_source(#{ at: 1, signal: gaussian_signal(#{ frequency: 0.5, width: 2 }) }));
sim.spectra(#{ reflection: 6, transmission: 8, frequency: 0.5 });
