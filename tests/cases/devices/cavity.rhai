// A guide of eps = 13 with three holes on each side of a defect. Meep at resolution 80 gives f = 0.234927 and Q = 379.
// Hz is even in x and y, so a quarter of it lies between two conducting walls.
import "../check" as check;

let holes = union([0.7, 1.7, 2.7].map(|x| circle(#{ center: [x, 0], radius: 0.36 })));
let guide = medium(#{ eps: regions(1, [[difference(box(#{ y: [-0.6, 0.6] }), holes), 13]]) });
let sim = solver(grid(#{ x: [0, 4.5], y: [0, 2], resolution: 20, boundary: #{ x: ["pec", "pml"], y: ["pec", "pml"] } }), guide);
sim.add(source(#{ at: [0, 0], Mz: gaussian_signal(#{ frequency: 0.235, width: 8 }) }));
sim.run_until(90);
let seen = sim.add(probe(#{ at: [0, 0], fields: ["Hz"] }));
sim.run_until(190);
let mode = seen.field("Hz").resonances(#{ frequency: [0.225, 0.245] })[0];
check::relative("frequency", mode.frequency, 0.234927, 2e-3);
check::relative("Q", mode.Q, 379, 0.03);
