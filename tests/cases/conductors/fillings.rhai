// A dielectric that ends on a conductor, whatever the medium is said to be inside that and behind it.
import "../check" as check;

// The lowest mode of a plate guide of length 2, which has the frequency 1/(4n).
fn index(material, y) {
    let sim = solver(grid(#{ x: [0, 2], y: [-0.1, 0.15], cells: [16, 20] }), medium(material));
    sim.add(source(#{ at: #{ x: 0.5 }, Mz: gaussian_signal(#{ frequency: 0.16, width: 1.5 }) }));
    sim.run_until(14);
    let seen = sim.add(probe(#{ at: [1.5, y], fields: ["Hz"] }));
    sim.run_until(44);
    0.25 / seen.field("Hz").resonances(#{ frequency: [0.1, 0.245] })[0].frequency
}

let cell = 0.0125;
let floor = 0.26 * cell;
for cells in [2, 4.4] {
    let gap = box(#{ y: [floor, floor + cells * cell] });
    check::relative(`a filled gap of ${cells} cells`, index(#{ pec: complement(gap), eps: regions(1, [[gap, 4]]) }, cell), 2, 1e-5);
}
let on_faces = #{ pec: |y| y < 0 || y > 4 * cell, eps: |y| if y > 0 && y < 4 * cell { 4 } else { 1 } };
check::relative("a filled gap between the faces of cells", index(on_faces, cell), 2, 1e-5);
let foil = #{ pec: box(#{ y: [floor, floor + 1e-4] }), eps: |y| if y < floor { 4 } else { 1 } };
check::relative("a substrate under a foil", index(foil, -0.05), 2, 1e-5);

// Layers in a narrow gap are capacitors in series.
for cells in [0.3, 1.4, 2.7] {
    let layer = box(#{ y: [floor, floor + cells * cell] });
    let coated = #{ pec: complement(box(#{ y: [floor, floor + 6 * cell] })), eps: regions(2, [[layer, 4]]) };
    check::relative(`a coating of ${cells} cells`, index(coated, 4 * cell), sqrt(6 / (cells / 4 + (6 - cells) / 2)), 2e-3);
}

// The first zero of J₁′ gives the mode of a filled cylinder.
let disc = circle(#{ center: [0.013, 0.02], radius: 1 });
let sim = solver(grid(#{ x: [-1.2, 1.2], y: [-1.2, 1.2], resolution: 15 }), medium(#{ pec: complement(disc), eps: regions(1, [[disc, 4]]) }));
sim.add(source(#{ at: [0.5, 0.02], Mz: gaussian_signal(#{ frequency: 0.15, width: 4 }) }));
sim.run_until(40);
let seen = sim.add(probe(#{ at: [0.6, 0.02], fields: ["Hz"] }));
sim.run_until(80);
check::relative("a filled cylinder", seen.field("Hz").resonances(#{ frequency: [0.13, 0.16] })[0].frequency, 1.8411838 / (4 * pi), 1e-3);
