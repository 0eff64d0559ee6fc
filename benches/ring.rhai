// The mode m = 6 of a ring of n = 3.4 between the radii 1 and 2, with default options, over 400 units of time.
let field = param("field", "Ez");
let frequency = param("frequency", 0.2035);
let ring = difference(circle(#{ center: [0, 0], radius: 2 }), circle(#{ center: [0, 0], radius: 1 }));
let plane = grid(#{ x: [-2.5, 2.5], y: [-2.5, 2.5], resolution: param("resolution", 7), boundary: "pml" });
let sim = solver(plane, medium(#{ eps: regions(1, [[ring, 3.4^2]]) }));
let drive = gaussian_signal(#{ frequency: frequency, width: 10 });
sim.add(source(if field == "Ez" { #{ at: [1.7, 0], Jz: drive } } else { #{ at: [1.7, 0], Mz: drive } }));
sim.run_until(120);
let seen = sim.add(probe(#{ at: [1.7, 0], fields: [field] }));
sim.run_until(400);
let modes = seen.field(field).resonances(#{ frequency: [0.98 * frequency, 1.02 * frequency] });
let mode = modes.reduce(|best, next| if best == () || next.amplitude > best.amplitude { next } else { best });
print(#{ frequency: mode.frequency, Q: mode.Q }.to_json());
