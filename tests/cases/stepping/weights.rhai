// WENO takes its linear weights beside surfaces, and only there.
import "../check" as check;

let slab = |x| if x > 18 { 2 } else { 1 };
let sim = solver(grid(#{ x: [0, 20], cells: 200 }), medium(#{ eps: |x, t| slab(x) * if t > 9 { 2 } else { 1 } }));
sim.add(pulse(#{ profile: |x| if abs(x - 4) < 1.5 { 1 } else { 0 } }));
sim.run_until(4);
check::below("a square pulse far from a surface that will switch: overshoot", sim.field("Ey").max() - 1, 1e-5);

// A plane wave that runs along a conductor stays plane as it crosses a film.
let film = |y| if y > 2.66764 && y < 2.83388 { 5 } else { 1 };
let sim = solver(grid(#{ x: [0, 40 / 9], y: [0, 4], cells: [40, 39] }), medium(#{ eps: film, pec: |x| x > 4 }));
sim.add(pulse(#{ center: 1.5, width: 0.5, direction: "y", polarization: "x" }));
sim.run_until(1.7);
let values = sim.field("Ex").values;
check::near("Ex beside a conductor, against far from it", values[35][25], values[3][25], 1e-6);
