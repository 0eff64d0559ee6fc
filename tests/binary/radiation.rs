//! Far fields and focused beams.

use crate::support::{Desk, Ran};

cases!["tests/cases/radiation": beams, dipoles, mie];

const BOX: &str = "at: #{ x: [-1, 1], y: [-1, 1] }";
const BEAM: &str = "at: -1.5, signal: gaussian_signal(#{ frequency: 0.7, width: 1.5 })";
const WITH_K: &str =
    "sim = solver(grid(#{ x: [-2, 2], y: [-2, 2], cells: 40, boundary: \"pml\", k: #{ z: 1 } }), medium(#{}));";

/// Runs some lines after those that make a solver in an open square.
fn in_the_open(medium: &str, lines: &str) -> Ran {
    Desk::new().script(&format!(
        "let g = grid(#{{ x: [-2, 2], y: [-4, 4], resolution: 10, boundary: \"pml\", pml: 1 }});
        let sim = solver(g, medium(#{{ {medium} }}));
        {lines}"
    ))
}

#[test]
fn a_far_field_refuses_surroundings_that_are_not_uniform() {
    for (medium, words) in [
        ("eps: |y| if y > 3 { 2 } else { 1 }", "`eps` differs at"),
        ("eps: |x, y| if hypot(x, y) < 0.95 { 2 } else { 1 }", "`eps` differs at"),
        ("mu: |x| if abs(x - 1.61) < 0.001 { 2 } else { 1 }", "`mu` differs at x = 1.6"),
        ("eps: |t| if t > 30 { 2 } else { 1 }", "`eps` differs at"),
        ("eps: [2, 2, 3]", "`eps` is not isotropic"),
        ("sigma: 0.01", "there is `sigma`"),
        ("chi3: 0.01", "there is `chi3`"),
        ("D: |E| E + 0.01 * E^3", "`D` is nonlinear"),
        ("pec: |x, y| hypot(x, y - 3) < 0.3", "there is `pec`"),
        ("poles: [drude(#{ wp: 1, gamma: 0.1 })]", "a drude pole absorbs"),
        ("poles: [drude(#{ wp: 7, gamma: 0 })]", "no light leaves"),
        ("sheets: [sheet(#{ at: 0, sigma: 1 })]", "the sheet at x = 0 reaches out"),
    ] {
        in_the_open(medium, &format!("sim.add(far_field(#{{ {BOX}, frequency: 1 }}));")).failed(words);
    }
}

#[test]
fn a_far_field_takes_anything_while_it_stays_in_the_box() {
    let inside = |value: &str| format!("|x, y, t| if hypot(x - 0.1 * t, y) < 0.4 {{ {value} }} else {{ 0 }}");
    let strip = "sheet(#{ at: 0, sigma: |y| if abs(y) < 0.5 { 1 } else { 0 } })";
    let medium = format!("sigma: {}, chi3: {}, sheets: [{strip}]", inside("2 + sin(t)"), inside("0.1"));
    let lines = format!(
        "sim.add(source(#{{ at: [0, 0.6], Jz: |t| sin(t)^3 }}));
        let far = sim.add(far_field(#{{ {BOX}, omega: 3 }}));
        for t in [3, 6] {{ sim.run_until(t); print(far.field(\"total\") > 0); }}"
    );
    assert_eq!(in_the_open(&medium, &lines).failed("there is `sigma`").out, "true\n");
}

#[test]
fn a_far_field_needs_a_closed_box_in_open_space() {
    let add = |options: &str| format!("sim.add(far_field(#{{ {options} }}));");
    let whole = add(&format!("{BOX}, frequency: 1"));
    for (lines, words) in [
        (add("at: #{ x: 1, y: [-1, 1] }, frequency: 1"), "no range of x"),
        (add("at: #{ x: [-1, 1] }, frequency: 1"), "no range of y"),
        (add("at: #{ x: [-1, 3], y: [-1, 1] }, frequency: 1"), "outside the grid"),
        (format!("{WITH_K} {whole}"), "a grid with `k`"),
        (add(BOX), "needs `omega`"),
        (add(&format!("{BOX}, frequency: [0, 1]")), "positive"),
        (format!("sim = solver(grid(#{{ x: [-2, 2], cells: 40 }}), medium(#{{}})); {whole}"), "2D or 3D"),
        (format!("sim = solver(grid(#{{ x: [-2, 2], y: [-2, 2], cells: 40 }}), medium(#{{}})); {whole}"), "open space"),
        (format!("{whole} sim.run_until(1); sim.set_medium(medium(#{{ eps: 2 }})); sim.run_until(2);"), "`set_medium`"),
    ] {
        in_the_open("", &lines).failed(words);
    }
}

#[test]
fn a_source_on_a_far_fields_box_is_warned_of() {
    for (place, warnings) in [("[0.9, 0]", 1), ("0", 1), ("[0.5, 0]", 0), ("[0.9, 2]", 0), ("-1.5", 0)] {
        let lines = format!(
            "sim.add(far_field(#{{ {BOX}, omega: 1 }})); sim.add(source(#{{ at: {place}, Jz: |t| sin(t)^3 }}));
            sim.run_until(0.2); sim.run_until(0.4);"
        );
        let ran = in_the_open("", &lines).passed();
        assert_eq!(ran.err.matches("a source reaches the face").count(), warnings, "{place}: {}", ran.err);
    }
}

#[test]
fn a_beam_and_its_far_field_go_through_a_checkpoint() {
    let script = |waist: f64| {
        format!(
            "let start = || {{
                let sim = solver(g, medium(#{{ eps: |x, y| if hypot(x, y) < 0.5 {{ 2 }} else {{ 1 }} }}));
                sim.add(beam_source(#{{ {BEAM}, focus: [0, 0.2], waist: if resumes {{ {waist} }} else {{ 1.2 }} }}));
                [sim, sim.add(far_field(#{{ {BOX}, frequency: [0.6, 0.7] }}))]
            }};
            let whole = start(); whole[0].run_until(8); whole[0].checkpoint(\"a.ckpt\"); whole[0].run_until(14);
            resumes = true;
            let half = start(); half[0].restore(\"a.ckpt\"); half[0].run_until(14);
            let fields = [whole, half].map(|run| run[1].field(\"intensity\"));
            print(fields[0].max() > 0.01 && (fields[0] - fields[1]).norm(inf) == 0);"
        )
    };
    let run = |waist: f64| in_the_open("", &format!("let resumes = false; {}", script(waist)));
    assert_eq!(run(1.2).passed().out, "true\n");
    run(1.3).failed("in the checkpoint");
}

#[test]
fn a_far_field_is_drawn_around_a_centre_and_saved_with_its_angles() {
    let desk = Desk::new();
    desk.script(&format!(
        "let sim = solver(grid(#{{ x: [-2, 2], y: [-2, 2], resolution: 8, boundary: \"open\" }}), medium(#{{}}));
        sim.add(pulse(#{{ Hz: |x, y| x * exp(-9 * (x^2 + y^2)) }}));
        let far = sim.add(far_field(#{{ {BOX}, omega: [2, 3] }}));
        sim.run_until(3); far.plot(\"a.svg\"); far.show(); far.save(\"a.csv\");"
    ))
    .passed();
    assert!(["−150°", "omega = 2", "omega = 3"].iter().all(|text| desk.read("a.svg").contains(text)));
    assert!(desk.read("a.csv").starts_with("omega,angle,intensity,|Ez|,|Ephi|,phase of Ez,phase of Ephi\n"));
}

#[test]
fn a_beam_that_cannot_start_is_refused_by_name() {
    let usual = format!("{BEAM}, focus: [0, 0], waist: 1.2");
    for (medium, options, words) in [
        ("sigma: 0.1", usual.clone(), "there is `sigma`"),
        ("eps: |y| if y > 1 { 2 } else { 1 }", usual.clone(), "`eps` differs at x = -1.5, y = 1"),
        ("eps: [2, 2, 3]", usual.clone(), "not isotropic"),
        ("poles: [drude(#{ wp: 1, gamma: 0 })]", usual.clone(), "there are `poles`"),
        ("", format!("{usual}, direction: \"y\""), "leave the plane across x"),
        ("", format!("{usual}, polarization: \"x\""), "perpendicular"),
        ("", format!("{BEAM}, focus: [0, 9], waist: 1"), "misses its plane"),
        ("", format!("{BEAM}, focus: 0, waist: 1"), "needs 2 numbers"),
        ("", format!("{BEAM}, focus: [1e7, 0], waist: 1"), "too many wavelengths"),
        ("", "at: 0, focus: [0, 0], waist: 1, signal: 1".into(), "must change in time"),
        ("", "at: 0, focus: [0, 0], waist: 1, signal: |y, t| sin(t - y)".into(), "t alone"),
        ("", "at: 0, focus: [0, 0], waist: 1, signal: |t| sin(100 * t)".into(), "cannot carry"),
    ] {
        in_the_open(medium, &format!("sim.add(beam_source(#{{ {options} }}));")).failed(words);
    }
    in_the_open("", &format!("{WITH_K} sim.add(beam_source(#{{ {usual} }}));")).failed("a grid with `k`");
}

#[test]
fn a_doubtful_beam_is_warned_of() {
    for (medium, options, words) in [
        ("", "focus: [-1.5, 0], waist: 0.4", "no waist as narrow"),
        ("", "focus: [0, 0], waist: 4", "cuts the beam off"),
        ("eps: |t| if t > 7 { 2 } else { 1 }", "focus: [0, 0], waist: 1.2", "while its signal is on"),
    ] {
        let ran = in_the_open(medium, &format!("sim.add(beam_source(#{{ {BEAM}, {options} }}));")).passed();
        assert!(ran.err.contains(words), "{}", ran.err);
    }
    let later = "eps: |t| if t > 20 { 2 } else { 1 }, chi3: 0.01";
    let ran = in_the_open(later, &format!("sim.add(beam_source(#{{ {BEAM}, focus: [0, 0], waist: 1.2 }}));")).passed();
    assert_eq!(ran.warnings(), 0, "{}", ran.err);
}
