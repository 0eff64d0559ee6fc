// PMLs and confined sources are evaluated only where they act. A conductivity too small to matter has them evaluated everywhere.
import "check" as check;

let flash = |t| sin(9 * t) * exp(-(t - 0.4)^2 / 0.05);
for row in [
    ["1D, over several tiles", #{ x: [0, 40], cells: 1301, boundary: "pml" }, [0.1, 14.2, 14.5, 39.9], 3],
    ["2D, points", #{ x: [0, 9], y: [0, 4], resolution: 11, boundary: "pml" }, [[0.2, 1], [4.4, 0.3], [5, 3.5]], 2],
    ["2D, sheets", #{ x: [0, 9], y: [0, 5], resolution: 11, boundary: #{ x: "pml", y: "pec" } }, [#{ y: 1 }, #{ x: 6 }], 2],
    ["2D, beside periodic walls", #{ x: [0, 7], y: [0, 5], resolution: 11, boundary: "periodic" }, [[0.05, 4.9]], 1],
    ["2D, a thin periodic axis", #{ x: [0, 0.3], y: [0, 4], resolution: 10, boundary: #{ x: "periodic", y: "pml" } }, [[0.1, 2]], 1],
    ["3D", #{ x: [0, 4], y: [0, 4], z: [0, 1], resolution: 8, boundary: #{ x: "pml", y: "pmc", z: "periodic" } }, [[0.5, 0.4, 0.9]], 0.8],
] {
    for scheme in ["weno5z", "upwind9"] {
        let fields = [0, 1e-200].map(|sigma| {
            let material = medium(#{ eps: |x, t| 2 + 0.3 * sin(3 * t) + 0.2 * exp(-(x - 3)^2), sigma: sigma });
            let sim = solver(grid(row[1]), material, #{ reconstruction: scheme });
            for place in row[2] { sim.add(source(#{ at: place, Jz: flash, Jy: flash })); }
            sim.run_until(row[3]);
            ["Ey", "Ez"].map(|name| sim.field(name))
        });
        let gaps = [0, 1].map(|i| (fields[0][i] - fields[1][i]).norm(inf) / fields[1][i].norm(inf));
        check::below(`patches against whole rows: ${row[0]}, ${scheme}`, max(gaps[0], gaps[1]), 1e-10);
    }
}
