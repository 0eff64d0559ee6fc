//! `scattering`: its answers, and what it says when there is none.

use crate::support::Desk;

cases!["tests/cases/harmonics": gratings, guides, isolator, oblique, sheets, slab];

const LINE: &str = "x: [0, 3], resolution: 20, boundary: \"pml\"";
const CELL: &str = "x: [0, 3], y: [0, 0.4], resolution: 20, boundary: #{ x: \"pml\", y: \"periodic\" }";
const SLAB: &str = "eps: |x, t| if abs(x - 1.5) < 0.3 { 2 + 0.2 * cos(2 * pi * t / 5) } else { 1 }";

fn script(grid: &str, medium: &str, options: &str) -> String {
    format!(
        "let sim = solver(grid(#{{ {grid} }}), medium(#{{ {medium} }}));
         let light = sim.scattering(#{{ from: 0.5, to: 2.5, frequency: 0.5 }} + #{{ {options} }});"
    )
}

#[test]
fn what_has_no_answer_is_refused_with_its_cause() {
    for (grid, medium, options, words) in [
        (LINE, SLAB, "", "needs its `period`"),
        (LINE, SLAB, "period: 4", "does not repeat after 4"),
        (LINE, SLAB, "period: 5, harmonics: 40", "cannot resolve harmonic 40"),
        (LINE, SLAB, "period: 5, to: 1.5", "in time on the plane `to`"),
        (LINE, SLAB, "period: 5, max_time: 3", "the signal alone takes"),
        (LINE, "", "harmonics: 2", "needs a `period`"),
        (LINE, "", "to: 0.5", "the same plane"),
        (LINE, "", "to: 4", "outside"),
        (LINE, "", "frequency: 0", "must be positive"),
        (LINE, "", "orders: 1", "needs a periodic axis"),
        (LINE, "", "polarization: \"x\"", "along the planes"),
        (LINE, "eps: |x| if x < 2.5 { 1 } else { 2 }", "", "lies on a surface"),
        (&format!("{CELL}, k: #{{ z: 4 }}"), "", "", "above its light line"),
        ("x: [0, 3], cells: 60, boundary: \"periodic\", k: #{ x: 1 }", "", "", "along the planes only"),
        (LINE, "poles: [drude(#{ wp: 9, gamma: 0 })]", "", "no wave of the frequency 0.5 travels"),
        (LINE, "chi3: |x| exp(-30 * (x - 1.5)^2)", "", "needs the incident wave's `amplitude`"),
        (LINE, "chi3: 0.1", "amplitude: 1", "nonlinear on the plane `from`"),
        (CELL, "", "mode: 0, orders: 1", "`orders`"),
        (CELL, "", "mode: 5", "guides only"),
        (CELL, "", "count: 0", "`count`"),
        (&format!("{CELL}, k: #{{ y: 1 }}"), "", "mode: 0", "a grid with `k`"),
        (CELL, "", "orders: 4", "cannot tell 9 orders apart"),
        (CELL, "", "to: #{ y: 0.2 }", "must lie across x"),
        (CELL, "eps: |y| 2 + sin(5 * pi * y)", "", "varies across the plane"),
        ("x: [0, 3], y: [0, 1], resolution: 10, boundary: \"pml\"", "", "", "does not fit between the \"pml\" walls"),
    ] {
        Desk::new().script(&script(grid, medium, options)).failed(words);
    }
}

#[test]
fn a_response_that_grows_is_refused() {
    // The slab has a resonance at 0.5, and is pumped at twice that. The wave that is sent is far from it.
    let pumped = |depth: f64| {
        let medium = format!("eps: |x, t| if abs(x - 1.5) < 0.25 {{ 16 + {depth} * cos(2 * pi * t) }} else {{ 1 }}");
        let grid = "x: [0, 3], resolution: 40, boundary: \"pml\"";
        Desk::new().script(&script(grid, &medium, "period: 1, harmonics: 1, frequency: 0.2"))
    };
    pumped(2.0).passed();
    pumped(9.0).failed("the response grows");
}

#[test]
fn a_coarse_grid_gets_one_warning() {
    let ran = Desk::new().script(&script(LINE, SLAB, "period: 5, harmonics: 14")).passed();
    assert!(ran.warnings() == 1 && ran.err.contains("harmonic 14"), "{}", ran.err);
}

#[test]
fn results_plot_and_save_with_their_coordinates() {
    for (grid, options, header, rows) in [
        (LINE, "", "harmonic,", 7),
        (LINE, "frequency: [0.4, 0.5, 0.6]", "frequency,harmonic,", 21),
        (CELL, "harmonics: 1, orders: 2", "harmonic,order,", 15),
    ] {
        let (desk, script) = (Desk::new(), script(grid, SLAB, &format!("period: 5, {options}")));
        desk.script(&format!("{script} plot(light, \"a.png\"); show(light.T); save(light, \"a.csv\");")).passed();
        let table = desk.read("a.csv");
        assert!(table.starts_with(&format!("{header}R,T,Re r,Im r,Re t,Im t\n")), "{table}");
        assert_eq!(table.lines().count(), rows + 1);
    }
}

#[test]
fn a_harmonic_on_the_light_line_gets_a_warning() {
    let grid = format!("{LINE}, k: #{{ y: 2 * pi * 0.3 }}");
    let ran = Desk::new().script(&script(&grid, SLAB, "period: 5, harmonics: 1")).passed();
    assert!(ran.err.contains("harmonic -1 grazes"), "{}", ran.err);
}
