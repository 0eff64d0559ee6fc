// A cavity between two mirrors of three holes in a guide: its frequency, its Q and its mode.
let holes = union([-2.7, -1.7, -0.7, 0.7, 1.7, 2.7].map(|x| circle(#{ center: [x, 0], radius: 0.36 })));
let guide = medium(#{ eps: regions(1, [[difference(box(#{ y: [-0.6, 0.6] }), holes), 13]]) });
let sim = solver(grid(#{ x: [-4.5, 4.5], y: [-1.8, 1.8], resolution: 10, boundary: "pml" }), guide);
sim.add(source(#{ at: [0, 0], Mz: gaussian_signal(#{ frequency: 0.235, width: 8 }) }));
sim.run_until(90);
let inside = sim.add(probe(#{ at: [0, 0], fields: ["Hz"] }));
sim.run_until(170);
let found = inside.field("Hz").resonances(#{ frequency: [0.22, 0.25] })[0];
print(`frequency ${format(found.frequency, ".4f")}, Q ${format(found.Q, ".0f")}`);
sim.plot("holey_cavity.png", #{ field: "Hz" });
