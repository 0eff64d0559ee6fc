// Reflection and transmission of a Bragg mirror for 1550 nm, in SI units.
let centre = nanometers(1550);
let pair = centre / 4 / 2.2 + centre / 4 / 1.45;
let eps = |x| {
    let depth = x - micrometers(2);
    if depth < 0 || depth > 5 * pair { 1 } else if mod(depth, pair) < centre / 4 / 2.2 { 2.2^2 } else { 1.45^2 }
};
let sim = solver(grid(#{ x: [0, micrometers(6)], cells: 1200, boundary: "pml", units: "si" }), medium(#{ eps: eps }));
sim.add(wave_source(#{ at: micrometers(0.5), signal: gaussian_signal(#{ frequency: c0 / centre, width: femtoseconds(4) }) }));
let shares = sim.spectra(#{ reflection: micrometers(1), transmission: micrometers(5), wavelength: linspace(1.1e-6, 2.4e-6, 261) });
print(`R = ${format(shares.R.at(centre), ".4f")} at the centre`);
plot(shares, "bragg_mirror.png", #{ title: "A Bragg mirror of five pairs" });
