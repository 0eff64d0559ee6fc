// Poles that ring at their own frequency keep their amplitude, and those that do not cost no steps.
import "../check" as check;

// After a plasma appears, a wave of k = 2π oscillates at w = √(k² + ωp²), and Ey is back after whole periods.
// On 16 cells the grid itself takes 0.7% of it.
let wp = 20 * pi;
let w = hypot(wp, 2 * pi);
for entry in [["at once", |t| if t > 1 { wp } else { 0 }], ["within a hundredth of a period", |t| wp * sqrt(0.5 + 0.5 * tanh((t - 1) / 1e-3))]] {
    for cells in [16, 64] {
        let sim = check::ring(cells, #{ poles: [drude(#{ wp: entry[1] })] }, #{});
        sim.run_until(1 + 100 * 2 * pi / w);
        check::near(`a plasma that appears ${entry[0]}, ${cells} cells (${sim.steps} steps)`, sqrt(2) * sim.field("Ey").norm(2), 1, if cells == 16 { 0.012 } else { 0.005 });
    }
}

// A uniform field sets a Lorentz pole ringing at Ω = ω0 √(1 + Δε), about E = 1/(1 + Δε).
let sim = solver(grid(#{ x: [0, 1], cells: 8, boundary: "periodic" }), medium(#{ poles: [lorentz(#{ w0: 30, delta_eps: 3 })] }));
sim.add(pulse(#{ Ey: 1 }));
sim.run_until(50 * 2 * pi / 60);
check::near("a Lorentz pole after 50 periods", sim.field("Ey").mean(), 1, 3e-3);

// Far below its resonance a pole only follows the wave. Stability allows ω0 dt of about 2.7.
let sim = solver(grid(#{ x: [0, 4], resolution: 32, boundary: "pml" }), medium(#{ poles: [lorentz(#{ w0: 200, delta_eps: 1 })] }));
sim.add(source(#{ at: 2, Jy: continuous_wave(#{ frequency: 1 }) }));
sim.run_until(10);
let before = sim.steps;
sim.run_until(15);
check::above("a pole that only follows: Ω dt", 200 * sqrt(2) * 5 / (sim.steps - before), 2.5);
