// The plasmon of an array of Drude ribbons is one mode, wherever their edges lie in a cell.
import "../check" as check;

fn strong_modes(resolution, shift) {
    let edge = 0.2 + shift / resolution;
    let ribbon = sheet(#{ at: #{ x: 0.5, y: [edge, edge + 0.5] }, poles: [drude(#{ wp: 0.8 })] });
    let cell = grid(#{ x: [0, 1], y: [0, 1], resolution: resolution, boundary: #{ x: "pmc", y: "periodic" } });
    let sim = solver(cell, medium(#{ sheets: [ribbon] }));
    sim.add(source(#{ at: 0.15, Jy: gaussian_signal(#{ frequency: 0.3, width: 1 }) }));
    sim.run_until(10);
    let seen = sim.add(probe(#{ at: [0.85, 0.3], fields: ["Hz"] }));
    sim.run_until(40);
    seen.field("Hz").resonances(#{ frequency: [0.1, 0.28] }).filter(|mode| mode.amplitude > 1e-3)
}

let fine = strong_modes(60, 0)[0].frequency;
for shift in [0, 0.3, 0.5, 0.8] {
    let modes = strong_modes(20, shift);
    check::holds(`one mode, with the edges ${shift} into a cell`, modes.len() == 1);
    check::relative("  its frequency at 10 cells a ribbon, against 30", modes[0].frequency, fine, 0.04);
}
