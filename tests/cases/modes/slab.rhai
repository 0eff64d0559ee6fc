// All modes of some slabs, with their faces anywhere in a cell. Cells are counted for a wavelength in the core.
import "../check" as check;
import "../modules/guides" as exact;

let omega = 2 * pi / 1.55;
// The two indices, the thickness, the cells, and the errors allowed with E along the faces and across them.
let rows = [
    [2, 1.44, 1.4, 15, #{ z: 1e-4, y: 1e-4 }],
    [1.5, 1, 1.8, 15, #{ z: 1e-4, y: 1e-4 }],
    [3.48, 1.44, 0.6, 15, #{ z: 5e-4, y: 5e-4 }],
    [3.48, 1.44, 0.22, 15, #{ z: 5e-4, y: 8e-4 }],
    [3.48, 1.44, 0.22, 25, #{ z: 1e-4, y: 5e-4 }],
];
for row in rows {
    let step = 1.55 / row[0] / row[3];
    let half = ceil((row[2] / 2 + 2.5) / step) * step;
    let box = grid(#{ x: [0, 4 * step], y: [-half, half], resolution: 1 / step, boundary: "pml" });
    for axis in ["z", "y"] {
        let worst = [0, 0];
        for shift in [0, 0.13, 0.25, 0.37, 0.5] {
            let guide = medium(#{ eps: |y| if abs(y - shift * step) < row[2] / 2 { row[0]^2 } else { row[1]^2 } });
            let modes = solver(box, guide).modes(#{ at: step, wavelength: 1.55, count: 9, polarization: axis });
            let index = |m, w| exact::slab(row[0]^2, row[1]^2, w * row[2] / 2, m, axis == "y");
            if index(modes.len, omega) != () { throw `a mode is missing after ${modes}`; }
            for (mode, m) in modes {
                worst[0] = max(worst[0], abs(mode.n_eff / index(m, omega) - 1));
                worst[1] = max(worst[1], abs(mode.n_group / exact::group_index(|w| index(m, w), omega) - 1));
            }
        }
        check::below(`n = ${row[0]}, ${row[2]} thick, ${row[3]} cells, E along ${axis}: n_eff`, worst[0], row[4][axis]);
        check::below("  and n_group", worst[1], 4 * row[4][axis]);
    }
}
