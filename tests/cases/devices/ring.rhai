// A ring of n = 3.4 between the radii 1 and 2. Its mode m = 6 solves the matching of Bessel functions at both surfaces.
import "../check" as check;

for row in [
    // The field, the resolution, the shift in cells, the exact frequency and Q, and their tolerances.
    ["Ez", 7, [0.3, 0.17], 0.2035091, 8111.8, 3e-4, 0.01],
    ["Ez", 7, [0.5, 0], 0.2035091, 8111.8, 3e-4, 0.01],
    ["Hz", 14, [0.3, 0.17], 0.2331387, 7597.7, 1.2e-3, 0.03],
] {
    let center = row[2].map(|cells| cells / row[1]);
    let ring = difference(circle(#{ center: center, radius: 2 }), circle(#{ center: center, radius: 1 }));
    let sim = solver(grid(#{ x: [-2.5, 2.5], y: [-2.5, 2.5], resolution: row[1], boundary: "pml" }), medium(#{ eps: regions(1, [[ring, 3.4^2]]) }));
    let drive = gaussian_signal(#{ frequency: row[3], width: 10 });
    let place = [center[0] + 1.6, center[1]];
    sim.add(source(if row[0] == "Ez" { #{ at: place, Jz: drive } } else { #{ at: place, Mz: drive } }));
    sim.run_until(110);
    let seen = sim.add(probe(#{ at: place, fields: [row[0]] }));
    sim.run_until(300);
    let modes = seen.field(row[0]).resonances(#{ frequency: [0.97 * row[3], 1.03 * row[3]] });
    let mode = modes.reduce(|best, next| if best == () || next.amplitude > best.amplitude { next } else { best });
    check::holds("the default is the staggered scheme", sim.method == "staggered");
    check::relative(`${row[0]} at ${row[1]}: frequency`, mode.frequency, row[3], row[5]);
    check::relative("  Q", mode.Q, row[4], row[6]);
}
