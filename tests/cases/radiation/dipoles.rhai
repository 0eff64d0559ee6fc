// The far fields of line currents and of a dipole, against closed forms.
import "../check" as check;

// The greatest difference from a function of the angle, as a share of its peak.
fn miss(field, exact) {
    let values = field.coordinate("angle").map(exact);
    values.map(|value, i| abs(field[i] - value)).max() / values.max()
}
let wave = continuous_wave(#{ frequency: 1, rise: 3 });
let square = #{ x: [-0.83, 0.71], y: [-0.6, 0.92] };

// A line current I radiates kZI²/16π for each radian, if it lies along z; and that times cos² φ if it lies along y.
for method in ["wave", "staggered"] {
    for row in [["Jz", 1, 1], ["Jy", 1, 1], ["Jz", 2, 1.5]] {
        let k = 2 * pi * sqrt(row[1] * row[2]);
        let impedance = sqrt(row[2] / row[1]);
        let g = grid(#{ x: [-1.2, 1.2], y: [-1.2, 1.2], resolution: if row[1] == 1 { 16 } else { 28 }, boundary: "pml" });
        let sim = solver(g, medium(#{ eps: row[1], mu: row[2] }), #{ method: method });
        let current = #{ at: [0.13, 0.21] };
        current[row[0]] = wave;
        sim.add(source(current));
        let options = #{ at: square, frequency: 1, during: [6, 9] };
        let far = sim.add(far_field(options));
        let gate = sim.add(flux(options));
        sim.run_until(9);
        let exact = |angle| k * impedance / (16 * pi) * if row[0] == "Jz" { 1 } else { cos(angle)^2 };
        check::below(`${method}: ${row[0]} in eps = ${row[1]}`, miss(far.field("intensity"), exact), 5e-3);
        check::relative("  its integral is the flux", far.field("intensity").integral(), gate.field("spectrum"), 3e-3);
        if row[0] == "Jz" {
            // The current sin ωt has the amplitude i.
            let field = k * impedance * exp(1j * (pi / 4 - k * (0.13 * cos(2) + 0.21 * sin(2)))) / -sqrt(8 * pi * k);
            check::below("  its phase", abs(far.complex("Ez").at(2) / field - 1), 3e-3);
        }
    }
}

// A flash in a plasma, in SI. Its spectrum is that of the current, and kZ is ωμ₀ in any such medium.
let f0 = 3e14;
let g = grid(#{ x: [-1.2e-6, 1.2e-6], y: [-1.2e-6, 1.2e-6], cells: [44, 44], boundary: "pml", units: "si" });
let sim = solver(g, medium(#{ poles: [drude(#{ wp: 0.8 * pi * f0, gamma: 0 })] }));
let width = 2 / f0;
sim.add(source(#{ at: [0, 0], Jz: gaussian_signal(#{ frequency: f0, width: width, delay: 4 * width }) }));
let far = sim.add(far_field(#{ at: #{ x: [-0.7e-6, 0.7e-6], y: [-0.7e-6, 0.7e-6] }, frequency: [0.85 * f0, f0, 1.15 * f0] }));
sim.run_until(20 / f0);
for f in [0.85 * f0, f0, 1.15 * f0] {
    let current = sqrt(pi) * width / 2 * exp(-(pi * (f - f0) * width)^2);
    check::relative(`a flash in a plasma, at ${f / f0} f0`, far.field("total").at(f), 2 * pi * f * mu0 / 2 * current^2, 3e-3);
}

// A dipole p radiates k²Z|r̂ × p|²/32π² for each steradian.
let cube = #{ x: [-0.52, 0.55], y: [-0.5, 0.57], z: [-0.56, 0.5] };
let g = grid(#{ x: [-0.75, 0.75], y: [-0.75, 0.75], z: [-0.75, 0.75], resolution: 12, boundary: "pml", pml: 0.67 });
let sim = solver(g, medium(#{}), #{ method: "staggered" });
sim.add(source(#{ at: [0.02, 0.03, -0.04], Jx: |t| 0.6 * wave(t), Jz: |t| 0.8 * wave(t) }));
let far = sim.add(far_field(#{ at: cube, frequency: 1, during: [4.2, 6.2] }));
let gate = sim.add(flux(#{ at: cube, frequency: 1, during: [4.2, 6.2] }));
sim.run_until(6.2);
let intensity = far.field("intensity");
let worst = 0;
for theta in linspace(0, pi, 14) {
    for phi in linspace(-3, 3, 14) {
        worst = max(worst, abs(8 * intensity.at(theta, phi) - 1 + (0.6 * sin(theta) * cos(phi) + 0.8 * cos(theta))^2));
    }
}
check::below("a dipole in 3D", worst, 5e-3);
check::relative("  its power", far.field("total"), pi / 3, 3e-3);
check::relative("  is the flux", far.field("total"), gate.field("spectrum"), 1e-2);
