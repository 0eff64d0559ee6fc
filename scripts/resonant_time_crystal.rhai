// A resonant time crystal: a weak modulation of a resonance opens a momentum gap without end.
//
// The lower band clings to the resonance as k grows, so all its short waves have half the modulation's frequency.
// A medium without dispersion has that frequency at one k only.
let depth = param("depth", 0.05);
let modulation = |t| 1 + depth * cos(2 * pi * t);
let resonant = medium(#{ poles: [lorentz(#{ w0: |t| pi * sqrt(modulation(t)), gamma: 0.01, delta_eps: 0.3 })] });
let plain = medium(#{ eps: |t| 1.3 * modulation(t) });

let options = #{ period: 1, k: linspace(0, 30, 1201) };
let growth = [bands(resonant, options).growth.max("band"), bands(plain, options).growth];
print(`at k = 30 the resonant crystal's waves grow at the rate ${format(growth[0].at(30), ".4f")}`);
plot(growth, "resonant_time_crystal.png", #{
    labels: ["modulated resonance", "modulated eps"], ylabel: "growth rate", title: `Momentum gaps for a modulation of ${format(100 * depth, ".0f")}%`,
});
