//! Steps follow all that the medium and the sources do.

use crate::support::Desk;

cases!["tests/cases/stepping": contrast, films, flashes, hidden_jumps, ringing, weights];

/// The warnings of a script, and the number that it prints.
fn outcome(script: &str) -> (String, f64) {
    let ran = Desk::new().script(script).passed();
    (ran.err, ran.out.trim().parse().unwrap())
}

#[test]
fn light_from_a_source_arrives_or_its_loss_is_reported() {
    for polarization in ["y", "z"] {
        for (resolution, width) in [(3, 3.0), (4, 0.7), (6, 3.0), (10, 3.0), (32, 3.0), (32, 0.7)] {
            let (warnings, peak) = outcome(&format!(
                "let sim = solver(grid(#{{ x: [0, 30], resolution: {resolution}, boundary: \"pml\" }}), medium(#{{}}));
                 let signal = gaussian_signal(#{{ frequency: 1, width: {width} }});
                 sim.add(wave_source(#{{ at: 2, polarization: \"{polarization}\", signal: signal }}));
                 let seen = sim.add(flux(#{{ at: 22 }}));
                 sim.run_until(60);
                 print(seen.field(\"energy\")[-1] / sample(|t| signal(t)^2, #{{ t: [0, 30] }}).integral());"
            ));
            let silent = resolution == 32;
            assert_eq!(
                [peak > 0.98, !warnings.contains("under-resolved")],
                [silent; 2],
                "{resolution}: {peak} {warnings}"
            );
        }
    }
}

#[test]
fn a_long_run_that_the_scheme_eats_says_so() {
    for (end, eaten) in [(30, false), (600, true)] {
        let (warnings, left) = outcome(&format!(
            "let sim = solver(grid(#{{ x: [0, 1], cells: 16, boundary: \"periodic\" }}), medium(#{{}}));
             sim.add(plane_wave(#{{ wavelength: 1 }}));
             let before = sim.energy(); sim.run_until({end}); print(sim.energy() / before);"
        ));
        assert_eq!([left < 0.7, warnings.contains("own damping")], [eaten; 2], "{left} {warnings}");
    }
}

#[test]
fn a_weak_polarisation_is_judged_beside_a_strong_one() {
    let (warnings, left) = outcome(
        "let sim = solver(grid(#{ x: [0, 8], cells: 256, boundary: \"periodic\" }), medium(#{}));
         sim.add(plane_wave(#{ wavelength: 8 }));
         sim.add(plane_wave(#{ wavelength: 0.25, amplitude: 0.01, polarization: \"z\" }));
         sim.run_until(10); print(sim.field(\"Ez\").max() / 0.01);",
    );
    assert!(left < 0.5 && warnings.contains("about 8.0 cells per wavelength"), "{left} {warnings}");
}

#[test]
fn a_pulse_that_is_lost_in_a_dense_medium_is_reported() {
    let (warnings, left) = outcome(
        "let sim = solver(grid(#{ x: [0, 20], resolution: 24 }), medium(#{ eps: |x| 13 + 12 * tanh(x - 12), mu: |x| 3 + 2 * tanh(x - 12) }));
         sim.add(pulse(#{ center: 3, width: 1, wavelength: 1 }));
         let before = sim.energy(); sim.run_until(40); print(sim.energy() / before);",
    );
    assert!(left < 0.1 && warnings.contains("under-resolved"), "{left} {warnings}");
}

#[test]
fn a_moving_front_between_the_centres_is_reported() {
    for (width, reported) in [(1e-4, true), (0.2, false)] {
        let (warnings, change) = outcome(&format!(
            "let eps = |x, t| 2 + tanh((x - 5 - 0.2 * t) / {width});
             let sim = solver(grid(#{{ x: [0, 20], cells: 400 }}), medium(#{{ eps: eps }}), #{{ form: \"nonconservative\" }});
             sim.add(pulse(#{{ center: 3, width: 0.7 }}));
             let before = sim.field(\"Dy\").integral(); sim.run_until(5);
             print(sim.field(\"Dy\").integral() / before - 1);"
        ));
        assert_eq!(
            [change.abs() > 1e-3, warnings.contains("narrower than a cell")],
            [reported; 2],
            "{change} {warnings}"
        );
    }
}

#[test]
fn a_beam_that_collapses_below_the_grid_is_reported() {
    let peak = |cells: usize| {
        outcome(&format!(
            "let g = grid(#{{ x: [0, 1], y: [-12, 12], cells: [48, {cells}], boundary: \"periodic\" }});
             let sim = solver(g, medium(#{{ chi3: 0.04, poles: [drude(#{{ wp: 6 }})] }}));
             sim.add(pulse(#{{ wavelength: 1, profile: |y| exp(-(y / 3)^2), polarization: \"z\" }}));
             sim.run_until(21); print(sim.field(\"I\").max());"
        ))
    };
    let [(warnings, coarse), (silence, fine)] = [48, 192].map(peak);
    assert!(
        coarse < 0.9 * fine && warnings.contains("under-resolved") && silence.is_empty(),
        "{coarse} {fine} {silence}"
    );
}
