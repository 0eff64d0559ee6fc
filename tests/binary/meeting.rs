//! Features that are each right alone stay right, or say what is wrong, where they meet.

use crate::support::{Desk, Ran};

/// Runs some lines after one that makes `sim`, on an open line.
fn on_a_line(medium: &str, lines: &str) -> Ran {
    Desk::new().script(&format!(
        "let sim = solver(grid(#{{ x: [0, 10], resolution: 32, boundary: \"pml\" }}), medium(#{{ {medium} }}));
        let flash = wave_source(#{{ at: 1, signal: gaussian_signal(#{{ frequency: 0.5, width: 2 }}) }});
        {lines}"
    ))
}

#[test]
fn a_source_that_is_matched_to_poles_or_changing_loss_ends_in_silence() {
    for medium in [
        "poles: [lorentz(#{ w0: 30, delta_eps: 1 })]",
        "sigma: |t| 0.5 + 0.4 * sin(0.3 * t)",
        "eps: |x| if x > 8 { 9 } else { 1 }, poles: [lorentz(#{ w0: 40, delta_eps: |x| if x > 8 { 0 } else { 2 } })]",
    ] {
        let ran = on_a_line(medium, "sim.add(flash); print(sim.run_until_decayed(#{ to: 1e-4 }));").passed();
        assert_eq!((&*ran.out, &*ran.err), ("true\n", ""), "{medium}");
    }
}

#[test]
fn spectra_refuses_what_it_cannot_normalise() {
    let glass = "eps: |x| if x > 5 { 4 } else { 1 }";
    let spectra = |plane: f64| format!("sim.spectra(#{{ reflection: {plane}, transmission: 7, frequency: 0.5 }});");
    on_a_line(glass, &format!("sim.add(flash); {}", spectra(1.03))).failed("cells of a source");
    let replace = format!("sim.set_medium(medium(#{{ {glass} }}))");
    on_a_line("", &format!("sim.add(pulse(#{{ center: 1, width: 0.3 }})); {replace}; {}", spectra(3.0)))
        .failed("`set_medium`");
    on_a_line("", &format!("sim.add(flash); sim.every(1, || if sim.t == 1 {{ {replace} }}); {}", spectra(2.0)))
        .failed("medium");
    Desk::new()
        .script(
            "let weak = medium(#{ sigma: |x| if x > 3e3 && x < 4e3 { 8e-6 } else { 0 } });
            let sim = solver(grid(#{ x: [0, 1e4], cells: 320, boundary: \"pml\", units: \"si\" }), weak);
            sim.add(wave_source(#{ at: 1e3, signal: gaussian_signal(#{ frequency: c0 / 2e3, width: 2e3 / c0 }) }));
            sim.spectra(#{ reflection: 3.5e3, transmission: 7e3, frequency: c0 / 2e3 });",
        )
        .failed("another medium than the source");
}

#[test]
fn a_monitor_says_when_the_steps_alias_its_frequency() {
    for (medium, frequency) in [("", 27.8), ("eps: |t| if sin(7 * t) > 0 { 2 } else { 1 }", 3.3)] {
        let ran = Desk::new().script(&format!(
            "let sim = solver(grid(#{{ x: [0, 1], cells: 16, boundary: \"periodic\" }}), medium(#{{ {medium} }}));
            sim.add(pulse(#{{ Ey: 1 }}));
            sim.add(fourier(#{{ at: 0.5, frequency: {frequency} }}));
            sim.run_until(10);"
        ));
        assert!(ran.passed().err.contains("too long for a monitor's frequency"), "{medium}");
    }
}

#[test]
fn a_source_on_a_conductor_is_pointed_out() {
    let ran = on_a_line("pec: |x| x < 1", "sim.add(flash);").passed();
    assert!(ran.warnings() == 1 && ran.err.contains("`pec` region"), "{}", ran.err);
}

#[test]
fn what_is_left_of_a_dipole_s_light_is_no_cause_for_a_warning() {
    let ran = Desk::new().script(
        "let plane = grid(#{ x: [0, 3], y: [0, 3], resolution: 20, boundary: \"pml\", pml: 0.6 });
        let sim = solver(plane, medium(#{ pec: box(#{ x: [2, 2.4], y: [1, 2] }) }));
        sim.add(source(#{ at: [1, 1.5], Jx: gaussian_signal(#{ frequency: 0.5, width: 1.5 }) }));
        for t in [8, 15] { sim.run_until(t); }",
    );
    assert_eq!(ran.passed().err, "");
}

#[test]
fn a_kerr_medium_with_a_surface_has_a_normal_field_in_both_schemes() {
    Desk::new()
        .script(
            "let kerr = medium(#{ eps: |x| if x > 1.66 && x < 2.73 { 2.7 } else { 1 }, chi3: 0.07 });
            let fields = [\"wave\", \"staggered\"].map(|method| {
                let sim = solver(grid(#{ x: [0, 4], y: [0, 4], cells: [60, 60] }), kerr, #{ method: method });
                sim.add(pulse(#{ Hz: |x, y| exp(-((x - 2.2)^2 + (y - 1.9)^2) / 0.3) }));
                sim.run_until(0.8);
                sim.field(\"Ex\")
            });
            let error = (fields[0] - fields[1]).norm(2) / fields[1].norm(2);
            if !(error < 0.03) { throw error; }",
        )
        .passed();
}

/// The number that a run prints, if it warns of nothing.
fn silent(ran: Ran) -> f64 {
    let ran = ran.passed();
    assert_eq!(ran.err, "");
    ran.out.trim().parse().unwrap()
}

#[test]
fn dense_and_conducting_films_act_as_their_sheets() {
    let print =
        "sim.add(flash); print(sim.spectra(#{ reflection: 2, transmission: 7, frequency: [0.4, 0.5] }).T.at(0.5));";
    let dense = silent(on_a_line("eps: |x| if x > 4.013 && x < 4.014 { 501 } else { 1 }", print));
    assert!((dense - 1.0 / (1.0 + (0.25 * std::f64::consts::PI).powi(2))).abs() < 1e-3, "{dense}");
    let conducting = silent(on_a_line("sigma: |x| if x > 4 && x < 4.025 { 80 } else { 0 }", print));
    assert!((conducting - 0.25).abs() < 1e-3, "{conducting}");
}

#[test]
fn a_pulse_polarises_the_sheet_that_it_lies_on() {
    let lines = "sim.add(pulse(#{ Ey: |x| exp(-(x - 5)^2) })); print(sim.energy());";
    let energy = silent(on_a_line("sheets: [sheet(#{ at: 5, chi: 0.5 })]", lines));
    assert!((energy - 0.5 * (std::f64::consts::FRAC_PI_2.sqrt() + 0.5)).abs() < 1e-4, "{energy}");
}

#[test]
fn gain_below_the_threshold_dies_out() {
    let slab = "eps: |x| if abs(x - 4.01) < 0.5 { 2 } else { 1 }, sigma: |x| if abs(x - 4.01) < 0.5 { -1 } else { 0 }";
    for medium in [slab, "sheets: [sheet(#{ at: 4.01, sigma: -1 })]"] {
        let lines = "sim.add(pulse(#{ center: 2, width: 0.5 })); sim.run_until(100); print(sim.energy());";
        assert!(on_a_line(medium, lines).passed().out.trim().parse::<f64>().unwrap() < 1e-9);
    }
}

#[test]
fn light_in_a_pml_is_not_reflected_by_a_new_medium() {
    let field = |medium: &str, change: &str| {
        let lines = format!(
            "sim.add(pulse(#{{ center: 8, width: 0.5 }})); sim.run_until(2.3); {change} sim.run_until(4);
            print(sim.field(\"Ey\").at(9.7));"
        );
        let ran = Desk::new().script(&format!(
            "let sim = solver(grid(#{{ x: [0, 10], resolution: 32, boundary: \"pml\", pml: 1 }}), medium(#{{ {medium} }})); {lines}"
        ));
        silent(ran)
    };
    let (replaced, switched) =
        (field("", "sim.set_medium(medium(#{ mu: 3.4 }));"), field("mu: |t| if t > 2.3 { 3.4 } else { 1 }", ""));
    assert!((replaced - switched).abs() < 1e-4, "{replaced} {switched}");
}

#[test]
fn what_a_sheet_or_a_skin_makes_doubtful_is_pointed_out() {
    let sheet = "sheets: [sheet(#{ at: 4, sigma: 2 })]";
    let again = |options: &str| format!("solver(sim.grid, sim.medium, #{{ {options} }});");
    for (medium, lines, words) in [
        (sheet, "sim.add([flash, flux(#{ at: 4.05 })]); sim.run_until(1);", "the monitor lies within 6 cells"),
        (sheet, "sim.add(source(#{ at: 4.05, Mz: 1 }));", "the source lies within 6 cells"),
        (&format!("{sheet}, pec: |x| x > 4.05"), "", "3 cells of a `pec` region"),
        ("sheets: [sheet(#{ at: 4, chi: 1 })]", &again("method: \"wave\""), "damps the light at the sheet"),
        ("sigma: |x| if x > 4 && x < 5 { -1 } else { 0 }", &again("method: \"staggered\""), "negative conductivity"),
        ("sigma: |x| if x > 4 && x < 5 { 3000 } else { 0 }", "sim.add(flash); sim.run_until(14);", "skin depth"),
    ] {
        let ran = on_a_line(medium, lines).passed();
        assert!(ran.warnings() == 1 && ran.err.contains(words), "{words}: {}", ran.err);
    }
    let clear = "sim.add([flash, flux(#{ at: 4.3 }), probe(#{ at: 4 }), probe(#{ at: 4.05, fields: [\"Ey\"] })]); sim.run_until(1);";
    assert_eq!(on_a_line(sheet, clear).passed().err, "");
}

#[test]
fn a_plasmon_leaves_through_the_default_pml() {
    let echo = silent(Desk::new().script(
        "let plane = grid(#{ x: [0, 1.2], y: [-0.3, 0.9], resolution: 20, boundary: #{ x: \"pml\" } });
        let sim = solver(plane, medium(#{ poles: [drude(#{ wp: |y| if y < 0.01 { 14 } else { 0 } })] }));
        sim.add(mode_source(#{ at: 0.3, frequency: 1, signal: |t| sin(2 * pi * t) * (1 + erf((t - 8) / 2.5)) / 2 }));
        let gate = sim.add(port(#{ at: 0.9, frequency: 1, during: [20, 24] }));
        sim.run_until(24);
        print(abs(gate.backward(0))^2);",
    ));
    assert!(echo < 1e-5, "{echo}");
}

#[test]
fn a_wall_of_symmetry_does_not_cut_a_beam_off() {
    for (wall, warnings) in [("pmc", 0), ("pec", 1)] {
        let ran = Desk::new().script(&format!(
            "let plane = grid(#{{ x: [0, 4], y: [0, 3], resolution: 14, boundary: #{{ x: \"pml\", y: [\"{wall}\", \"pml\"] }} }});
            let beam = #{{ at: 0.5, focus: [2, 0], waist: 0.8, polarization: \"z\", signal: continuous_wave(#{{ frequency: 1 }}) }};
            solver(plane, medium(#{{}})).add(beam_source(beam));"
        ));
        assert_eq!(ran.passed().warnings(), warnings, "{wall}");
    }
}
