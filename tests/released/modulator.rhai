// A travelling-wave modulator shifts the frequency of light that goes with it, and not of light that goes against it.
let eps = |x, t| 1 + 0.04 * cos(0.4 * pi * (x - t)) * smoothstep(x - 4) * smoothstep(25 - x);
let spectra = [[2, "x", 27], [27, "-x", 2]].map(|way| {
    let sim = solver(grid(#{ x: [0, 29], resolution: 32, boundary: "pml" }), medium(#{ eps: eps }), #{ reconstruction: "upwind7" });
    sim.add(wave_source(#{ at: way[0], direction: way[1], signal: continuous_wave(#{ frequency: 1 }) }));
    let detector = sim.add(fourier(#{ at: way[2], frequency: linspace(0, 2.2, 441), during: [40, 140] }));
    sim.run_until(140);
    let amplitude = detector.field("Ey");
    print(`toward ${way[1]}: ${format(amplitude.at(1), ".3f")} of the amplitude stays at the carrier`);
    amplitude
});
plot(spectra, "modulator.png", #{ labels: ["with the modulation", "against it"], ylabel: "amplitude", title: "One-way frequency conversion" });
