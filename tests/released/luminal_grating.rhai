// A grating that moves at the speed of light gathers any field into a train of growing pulses.
//
// eps = mu = 1 + 0.1 cos 2π(x − t). Where light rests in the grating, E grows as exp(0.2πt).
let eta = traveling_grating(#{ delta: 0.1, wavelength: 1, velocity: 1 });
let sim = solver(grid(#{ x: [0, 3], cells: 1536, boundary: "periodic" }), medium(#{ eps: eta, mu: eta }));
sim.add(pulse(#{ Ey: 1, Hz: 1 }));

let snapshots = [sim.field("Ey")];
sim.every(1, |sim| snapshots.push(sim.field("Ey")));
sim.run_until(3);
print(`E(0.75, 3) = ${format(sim.field("Ey").at(0.75), ".5f")}, exact ${format(exp(0.6 * pi), ".5f")}`);
plot(snapshots, "luminal_grating.png", #{ overlay: sim.field("eps"), title: "Luminal amplification" });
