//! Resonators, guides, sheets and films come out right by default.

use crate::support::Desk;

cases!["tests/cases/devices": cavity, films, fronts, lossless, ribbons, ring, sheets, staggered];

#[test]
fn the_wave_scheme_says_when_surfaces_eat_its_light() {
    let ran = Desk::new().script(
        "let guide = medium(#{ eps: |y| if abs(y) < 0.11 { 12 } else { 2 } });
         let box = grid(#{ x: [0, 0.55], y: [-0.66, 0.66], cells: [15, 36], boundary: #{ x: \"periodic\" } });
         let sim = solver(box, guide, #{ method: \"wave\" });
         sim.add(pulse(#{ Ez: |x, y| exp(-(y / 0.2)^2) * cos(2 * pi * x / 0.55) }));
         sim.run_until(100);",
    );
    assert!(ran.passed().err.contains("use method \"staggered\""));
}

#[test]
fn what_a_scheme_or_a_sheet_cannot_do_is_refused_by_name() {
    for (medium, options, words) in [
        ("", "method: \"staggered\", order: 5", "must be 4, 6 or 8"),
        ("", "method: \"wave\", order: 4", "`order`"),
        ("", "order: 4, reconstruction: \"weno5\"", "`reconstruction`"),
        ("", "method: \"staggered\", form: \"nonconservative\"", "`form`"),
        ("", "method: \"staggered\", cfl: 2.3", "unstable above 2.2"),
        ("sheets: [sheet(#{ at: 9, sigma: 1 })]", "", "does not lie in the grid"),
        ("sheets: [sheet(#{ at: #{ y: 1 }, sigma: 1 })]", "", "a 1D grid lacks"),
        ("sheets: [sheet(#{ at: 2 })]", "", "a sheet needs"),
        ("sheets: [sheet(#{ at: 2, chi: -1 })]", "", "must not be negative"),
        ("sheets: [sheet(#{ at: 2, chi: 1 }), sheet(#{ at: 2.1, chi: 1 })]", "", "within 8 cells"),
        ("sheets: [sheet(#{ at: 2, sigma: 1 })]", "method: \"fdtd\"", "does not take sheets"),
    ] {
        let script = format!("solver(grid(#{{ x: [0, 4], cells: 40 }}), medium(#{{ {medium} }}), #{{ {options} }});");
        Desk::new().script(&script).failed(words);
    }
}
