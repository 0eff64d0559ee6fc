// An antireflection coating in time: a quarter period in a medium of intermediate index.
//
// eps goes 1 → 2 → 4. The two reflections of a wave of k = 2π cancel if the middle lasts √2/4.
fn reflected(duration) {
    let eps = |t| if t < 0.1 { 1 } else if t < 0.1 + duration { 2 } else { 4 };
    let sim = solver(grid(#{ x: [0, 1], cells: 64, boundary: "periodic" }), medium(#{ eps: eps }));
    sim.add(plane_wave(#{ wavelength: 1 }));
    sim.run_until(2);
    sqrt(2) * ((sim.field("Ey") - sim.field("Hz") / 2) / 2).norm(2)
}

let durations = linspace(0, sqrt(2), 81);
print(`reflected without a coating ${format(reflected(0), ".6f")}, with one ${format(reflected(sqrt(2) / 4), ".6f")}`);
series(durations, durations.map(|d| reflected(d)), #{ name: "reflected amplitude", axis: "duration of the coating" }).plot("temporal_coating.png");
