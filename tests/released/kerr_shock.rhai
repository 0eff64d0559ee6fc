// A sine wave in a Kerr medium steepens into shocks, because its crests travel more slowly.
//
// D = E + 0.1 E³. The first shock forms at t = 1.28; the energy falls only from then on.
let sim = solver(grid(#{ x: [0, 1], cells: 800, boundary: "periodic" }), medium(#{ chi3: param("chi3", 0.1) }));
sim.add(plane_wave(#{ wavelength: 1, phase: -pi / 2 }));

let snapshots = [sim.field("Ey")];
sim.every(1, |sim| {
    snapshots.push(sim.field("Ey"));
    print(`t = ${sim.t}: energy ${format(sim.energy(), ".6f")}`);
});
sim.run_until(3);
plot(snapshots, "kerr_shock.png", #{ title: "Optical shocks" });
