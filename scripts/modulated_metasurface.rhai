// A metasurface with a travelling modulation reflects each sideband at an angle of its own.
let pitch = 3.5;
let period = 10;
// A gated sheet, three quarters of a wavelength before a mirror. Its reflection swings between 1 and −0.8.
let gated = sheet(#{ at: 0.75, sigma: |y, t| 2 * (1 + cos(2 * pi * (y / pitch - t / period)))^2 });
let cell = grid(#{ x: [0, 1.5], y: [0, pitch], cells: [24, 28], boundary: #{ x: ["pml", "pec"], y: "periodic" } });
let sim = solver(cell, medium(#{ sheets: [gated] }));

let wave = #{ from: 0.25, to: 1.25, frequency: 1, polarization: "z", tolerance: 1e-4 };
let light = sim.scattering(wave + #{ period: period, harmonics: 2, orders: 2 });
for n in -2..=2 {
    let angle = asin(n / pitch / (1 + n / period)) * 180 / pi;
    print(`harmonic ${n}: ${format(light.R.at(n, n), ".3f")} of the power, at ${format(angle, ".1f")} degrees`);
}
plot(light.R, "modulated_metasurface.png", #{ title: "Reflection from a space-time metasurface", ylim: [0, 0.35] });
