// Fresnel drag without moving matter: a travelling modulation gives light a different speed each way.
let v = 0.3;
let eta = traveling_grating(#{ delta: 0.2, wavelength: 1, velocity: v });
let lags = [];
for heading in [1, -1] {
    let sim = solver(grid(#{ x: [-55, 55], resolution: 40 }), medium(#{ eps: eta, mu: eta }));
    sim.add(pulse(#{ center: 0, width: 3, direction: heading }));
    let film = sim.add(history(#{ every: 1, fields: "Dy" }));
    sim.run_until(40);

    let d = film.field("Dy");
    let centre = (d * sample(|x| x, d)).integral("x") / d.integral("x");
    print(`mean speed ${format((centre.at(40) - centre.at(0)) / 40, "9.6f")}`);
    lags.push(heading * centre - sample(|t| t, centre));
}
plot(lags, "fresnel_drag.png", #{ labels: ["with the grating", "against it"], ylabel: "lead over light in vacuum" });
