// Light that is guided along surfaces, or shut in with them, loses nothing.
import "../check" as check;

// A slab of n = 3.48, 220 nm thick, in n = 1.44 at 1550 nm, with its exact mode: k tan(kd/2) = q.
let k0 = 2 * pi / 1.55;
let inside = |n| k0 * sqrt(3.48^2 - n^2);
let outside = |n| k0 * sqrt(n^2 - 1.44^2);
let n = 2.5;
for step in 0..60 { n += 0.02 * (inside(n) * tan(0.11 * inside(n)) - outside(n)); }
let k = inside(n);
let q = outside(n);
let u = |y| if abs(y - 0.007) < 0.11 { cos(k * (y - 0.007)) } else { cos(0.11 * k) * exp(-q * (abs(y - 0.007) - 0.11)) };
let slab = medium(#{ eps: |y| if abs(y - 0.007) < 0.11 { 3.48^2 } else { 1.44^2 } });
let sim = solver(grid(#{ x: [0, 1.55 / n], y: [-0.88, 0.88], cells: [25, 80], boundary: #{ x: "periodic", y: "pml" } }), slab);
sim.add(pulse(#{ Ez: |x, y| u(y) * cos(k0 * n * x) }));
sim.run_until(10);
let before = sim.energy();
let seen = sim.add(probe(#{ at: [0, 0], fields: ["Ez"] }));
sim.run_until(10 + 10 * 3.6);
check::relative("a guide's energy after 10 µm", sim.energy(), before, 1e-4);
check::relative("  its frequency", seen.field("Ez").resonances(#{ frequency: [0.5, 0.8] })[0].frequency, 1 / 1.55, 3e-4);

// Any contrast stays stable, with corners too.
let square = rotated(box(#{ x: [0.61, 1.43], y: [0.52, 1.37] }), 0.4, [1, 1]);
for row in [["Ez", 12, 1000], ["Hz", 12, 1000], ["Hz", 1000, 100]] {
    let sim = solver(grid(#{ x: [0, 2], y: [0, 2], resolution: 10 }), medium(#{ eps: regions(1, [[square, row[1]]]) }));
    let drive = gaussian_signal(#{ frequency: 0.3 * sqrt(12 / row[1]), width: 0.5 * sqrt(row[1]) });
    sim.add(source(if row[0] == "Ez" { #{ at: [0.4, 0.7], Jz: drive } } else { #{ at: [0.4, 0.7], Mz: drive } }));
    sim.run_until(5 * sqrt(row[1]));
    let before = sim.energy();
    sim.run_until(sim.t + row[2]);
    check::relative(`a box with a square of eps = ${row[1]}, ${row[0]}: energy`, sim.energy(), before, 1e-6);
}
let cube = rotated(box(#{ x: [0.61, 1.43], y: [0.52, 1.37], z: [0.57, 1.41] }), 0.4, [1, 1]);
let sim = solver(grid(#{ x: [0, 2], y: [0, 2], z: [0, 2], resolution: 7 }), medium(#{ eps: regions(1, [[cube, 12]]) }));
sim.add(source(#{ at: [0.4, 0.7, 0.9], Jx: gaussian_signal(#{ frequency: 0.25, width: 3 }) }));
sim.run_until(30);
let before = sim.energy();
sim.run_until(230);
check::relative("a box with a cube: energy", sim.energy(), before, 1e-6);
