// Hollow conductors ring at their exact frequencies, wherever they lie on the grid.
import "../check" as check;

// The worst relative error of the resonances nearest to the `exact` values of omega.
fn missed(sim, kick, at, name, exact, duration) {
    sim.add(pulse(kick));
    let seen = sim.add(probe(#{ at: at, fields: [name] }));
    sim.run_until(duration);
    let found = seen.field(name).resonances(#{ omega: [0.9 * exact[0], 1.03 * exact[-1]] });
    max(exact.map(|omega| min(found.map(|mode| abs(2 * pi * mode.frequency / omega - 1)))))
}

// A cylinder of radius 1 has the zeros of J_m for Ez, and those of J_m' for Hz.
let zeros = #{
    Ez: [2.404826, 3.831706, 5.135622, 5.520078, 6.380162, 7.015587],
    Hz: [1.841184, 3.054237, 3.831706, 4.201189, 6.415616, 6.706133],
};
for shift in [[0.025, 0.025], [0.0155, -0.0065]] {
    for name in ["Ez", "Hz"] {
        let metal = medium(#{ pec: |x, y| hypot(x - shift[0], y - shift[1]) > 1 });
        let sim = solver(grid(#{ x: [-1.1, 1.1], y: [-1.1, 1.1], resolution: 20 }), metal);
        let kick = #{};
        kick[name] = |x, y| exp(-((x - 0.5)^2 + (y - 0.23)^2) / 0.05);
        check::below(`a cylinder at ${shift}, ${name}`, missed(sim, kick, [0.62, 0.31], name, zeros[name], 40), 7e-4);
    }
}

// A foil in that shape does nearly as well.
for name in ["Ez", "Hz"] {
    let foil = medium(#{ pec: |x, y| abs(hypot(x - 0.0155, y + 0.0065) - 1) < 1e-9 });
    let sim = solver(grid(#{ x: [-1.1, 1.1], y: [-1.1, 1.1], resolution: 20 }), foil);
    let kick = #{};
    kick[name] = |x, y| exp(-((x - 0.5)^2 + (y - 0.23)^2) / 0.05);
    check::below(`a cylinder of foil, ${name}`, missed(sim, kick, [0.62, 0.31], name, zeros[name], 40), 1.5e-3);
}

// A sphere has the zeros of (x j_l)' and of j_l.
let box = #{ x: [-1.1, 1.1], y: [-1.1, 1.1], z: [-1.1, 1.1], resolution: 10 };
let sim = solver(grid(box), medium(#{ pec: |x, y, z| (x - 0.031)^2 + (y + 0.013)^2 + (z - 0.044)^2 > 1 }));
let kick = #{ Ez: |x, y, z| exp(-((x - 0.3)^2 + (y - 0.1)^2 + (z - 0.25)^2) / 0.15) };
check::below("a sphere of 10 cells a radius", missed(sim, kick, [0.35, 0.15, 0.3], "Ez", [2.743707, 3.870239, 4.493409], 30), 1e-3);

// Flat faces: the errors fall at least as the square of the cell.
for share in [0.1, 0.3, 0.5, 0.6, 0.7, 0.95] {
    let errors = [16, 32].map(|cells| {
        let length = 1 + share / cells;
        let sim = solver(grid(#{ x: [0, 1.25], resolution: cells }), medium(#{ pec: |x| x > length }));
        missed(sim, #{ Ey: |x| sin(2 * pi * x / length) }, 0.3, "Ey", [2 * pi / length], 10)
    });
    check::below(`a face ${share} into a cell, 16 cells`, errors[0], 4e-4);
    check::below("  32 cells", errors[1], 5e-5);
}

// A box, half of which is glass, on a `pmc` wall that it coats: tan(2ωa)/2 + tan(ωa) = 0 for halves of length a.
let material = medium(#{ eps: |x| if x > 0.5 { 4 } else { 1 }, pec: |x| abs(x - 0.5) > 0.497 });
let sim = solver(grid(#{ x: [0, 1], cells: 80, boundary: "pmc" }), material);
let exact = atan(sqrt(2)) / 0.497;
check::below("glass in a coated box", missed(sim, #{ Ey: |x| sin(pi * x) }, 0.3, "Ey", [exact], 30), 1e-4);
