// Nothing passes a foil, however thin it is and wherever it lies.
import "../check" as check;

let bell = |u| if abs(u) < 4 { exp(-u^2) } else { 0 };

for method in ["staggered", "wave"] {
    for foil in [[4.0125, 2e-3], [4.003, 2e-3], [4, 1e-6], [4.019, 1e-13]] {
        for heading in [1, -1] {
            let metal = medium(#{ pec: |x| abs(x - foil[0]) < foil[1] });
            let sim = solver(grid(#{ x: [0, 8], resolution: 40, boundary: "pml" }), metal, #{ method: method });
            let start = |x| bell((x - 4 + 2 * heading) / 0.4);
            sim.add(pulse(#{ Ey: start, Hz: |x| heading * start(x) }));
            let behind = sim.add(probe(#{ at: 4 + heading / 2, fields: ["Ey"] }));
            sim.run_until(4);
            check::holds(`${method}: opaque at ${foil}, heading ${heading}`, behind.field("Ey").norm(inf) == 0);
            // The wave scheme mirrors it in a face of the foil's cell.
            let face = foil[0] - heading * foil[1];
            let error = sim.field("Ey").error(|x| -start(2 * face - x - 4 * heading)).max;
            check::below("  the echo", error, if method == "wave" { 0.11 } else { 6e-4 });
        }
    }

    // A slanted sheet, a tube and a shell each divide the box. The light starts where `side` is negative.
    for shape in [
        ["slanted", 2, |x, y, z| 0.37 * x + y - 0.7],
        ["diagonal", 2, |x, y, z| x + y - 1],
        ["a tube", 2, |x, y, z| hypot(x - 0.02, y) - 0.77],
        ["slanted in 3D", 3, |x, y, z| 0.37 * x + y - 0.5 * z - 0.8],
        ["a shell", 3, |x, y, z| sqrt(x^2 + (y - 0.03)^2 + z^2) - 0.77],
    ] {
        let side = shape[2];
        let box = #{ x: [-1.2, 1.2], y: [-1.2, 1.2], cells: if shape[1] == 3 { 18 } else { 36 } };
        let metal = #{ pec: |x, y| abs(side(x, y, 0)) < 1e-9 };
        if shape[1] == 3 {
            box.z = box.x;
            metal.pec = |x, y, z| abs(side(x, y, z)) < 1e-9;
        }
        let sim = solver(grid(box), medium(metal), #{ method: method });
        let spot = |x, y| max(0, 1 - (x^2 + y^2) / 0.16)^3;
        let kick = if shape[1] == 3 { |x, y, z| spot(hypot(x, z), y) } else { spot };
        sim.add(pulse(#{ Ez: kick, Hz: kick }));
        sim.run_until(4);
        let light = sim.field("Ez") ^ 2 + sim.field("Hz") ^ 2 + sim.field("Ex") ^ 2 + sim.field("Hy") ^ 2;
        let beyond = if shape[1] == 3 { |x, y, z| max(0, side(x, y, z)) } else { |x, y| max(0, side(x, y, 0)) };
        check::holds(`${method}: ${shape[0]}`, (light * sample(beyond, light)).max() == 0 && light.max() > 1e-4);
    }
}

// Laws that couple the components reach no further than the curl, at any order.
for order in [4, 6, 8] {
    let metal = |x, y| abs(0.37 * x + y - 0.7) < 0.04;
    let material = medium(#{ pec: metal, chi3: 0.1, eps: |x, y| if hypot(x, y - 0.6) < 0.7 { 3 } else { 1 } });
    let sim = solver(grid(#{ x: [-1.2, 1.2], y: [-1.2, 1.2], cells: 36 }), material, #{ method: "staggered", order: order });
    sim.add(pulse(#{ Hz: |x, y| max(0, 1 - (x^2 + y^2) / 0.25)^3 }));
    sim.run_until(2);
    let light = sim.field("Hz") ^ 2;
    check::holds(`Kerr's law and a rod, order ${order}`, (light * sample(|x, y| max(0, 0.37 * x + y - 0.7), light)).max() == 0);
}
