import "check" as check;

for form in ["conservative", "nonconservative"] {
    let options = #{ form: form, reconstruction: "upwind7" };
    // Wherever the jump falls within a step, and however it is written.
    let worst = 0;
    for at in [0.25, 0.3137, 0.5 + 1e-13, 0.71] {
        for eps in [|t| if t < at { 1 } else { 4 }, |t| if t > at { 4 } else { 1 }, |t| 1 + 3 * min(floor(t / at), 1), |x, t| if x < 2 && t^2 >= at^2 { 4 } else { 1 }] {
            let sim = check::ring(128, #{ eps: eps }, options);
            let energy = sim.energy();
            sim.run_until(0.5);
            sim.run_until(1);
            let exact = |x| 0.375 * sin(2 * pi * (x - at - (1 - at) / 2)) - 0.125 * sin(2 * pi * (x - at + (1 - at) / 2));
            worst = max([worst, sim.field("Ey").error(exact).max, abs(sim.energy() / energy - 0.625)]);
        }
    }
    check::below(`eps 1 → 4, ${form}: error of E and of the energy`, worst, 1e-6);

    let sim = check::ring(256, #{ eps: |t| if t < 0.3 { 1 } else { 0.25 } }, options);
    sim.run_until(1);
    let found = check::amplitudes(sim, 0.25);
    check::below(`eps 1 → 0.25, ${form}`, max(abs(found[0] - 3), abs(found[1] - 1)), 1e-6);

    let sim = check::ring(128, #{}, options);
    sim.run_until(0.3);
    sim.set_medium(medium(#{ eps: 4 }));
    sim.run_until(1);
    check::near(`a jump by set_medium, ${form}`, check::amplitudes(sim, 4)[0], 0.375, 1e-6);

    // A quarter period in the middle medium cancels the reflection.
    let sim = check::ring(128, #{ eps: |t| if t < 0.217 { 1 } else if t < 0.217 + sqrt(2) / 4 { 2 } else { 4 } }, options);
    sim.run_until(1);
    let found = check::amplitudes(sim, 4);
    check::below(`temporal coating, ${form}`, max(abs(found[0] - sqrt(2) / 4), found[1]), 1e-6);

    // In the gap, the growing mode soon dominates.
    let sim = solver(grid(#{ x: [0, 2], cells: 64, boundary: "periodic" }), medium(#{ eps: time_crystal(#{ delta: 0.1, period: 1 }) }), #{ form: form });
    sim.add(pulse(#{ wavelength: 2 }));
    sim.run_until(100);
    let energy = sim.energy();
    sim.run_until(110);
    check::relative(`time crystal, ${form}: rate`, ln(sim.energy() / energy) / 20, 0.0786149, 1e-4);

    let sim = check::ring(96, #{ eps: |t| if t % 0.75 < 0.25 { 1 } else { 4 } }, #{ form: form });
    sim.run_until(15.1);
    let energy = sim.energy();
    sim.run_until(15.85);
    check::relative(`square wave, ${form}: gain per period`, sqrt(sim.energy() / energy), 2, 1e-4);

    // A linear ramp has kinks, at which the rate of change jumps.
    let ramp = |t| 1 + 3 * clamp((t - 0.23) / 0.4, 0, 1);
    let y = [1, 0];
    for span in [[0, 0.23], [0.23, 0.63], [0.63, 1]] { y = check::integrate(|t, y| [2 * pi * y[1], -2 * pi * y[0] / ramp(t)], y, span[0], span[1], 400); }
    let sim = solver(grid(#{ x: [0, 1], cells: 128, boundary: "periodic" }), medium(#{ eps: ramp }), options);
    sim.add(pulse(#{ Ey: |x| sin(2 * pi * x) }));
    sim.run_until(1);
    check::below(`linear ramp, ${form}`, sim.field("Dy").error(|x| y[0] * sin(2 * pi * x)).max, 1e-6);
}

let sim = check::ring(512, #{ eps: |t| if t < 0.3137 { 1 } else { 4 } }, #{ method: "fdtd" });
sim.run_until(1);
check::near("a jump by FDTD", check::amplitudes(sim, 4)[1], 0.125, 1e-5);
