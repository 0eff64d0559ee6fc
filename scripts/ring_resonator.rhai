// The resonances of a silicon ring, from a short ring-down, and one of its modes.
let ring = difference(circle(#{ center: [0, 0], radius: 2 }), circle(#{ center: [0, 0], radius: 1 }));
let plane = grid(#{ x: [-3, 3], y: [-3, 3], resolution: 8, boundary: "pml" });
let sim = solver(plane, medium(#{ eps: regions(1, [[ring, 3.4^2]]) }));
sim.add(source(#{ at: [1.6, 0], Jz: gaussian_signal(#{ frequency: 0.18, width: 8 }) }));
sim.run_until(90);
let inside = sim.add(probe(#{ at: [1.6, 0] }));
let mode = sim.add(fourier(#{ frequency: 0.2035, fields: ["Ez"], during: [90, 290] }));
sim.run_until(290);
for found in inside.field("Ez").resonances(#{ frequency: [0.14, 0.21] }) {
    print(`frequency ${format(found.frequency, ".5f")}, Q ${format(found.Q, ".0f")}`);
}
plot(mode.real("Ez"), "ring_resonator.png", #{ title: "The ring's mode m = 6" });
