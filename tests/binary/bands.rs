//! Band diagrams of media that repeat in time or along x.

use crate::support::Desk;

cases!["tests/cases/bands": in_space, in_time];

#[test]
fn what_has_no_bands_is_refused_by_name() {
    for (medium, options, words) in [
        ("eps: |x| 2 + sin(x)", "length: 5", "does not repeat after 5"),
        ("eps: |x, t| 2 + sin(x - 0.2 * t)", "length: 2 * pi", "give v as `velocity`"),
        ("eps: |x, t| 2 + sin(x - 0.2 * t)", "length: 2 * pi, velocity: 0.3", "does not travel at 0.3"),
        ("eps: |x, t| 2 + sin(x - 0.7 * t)", "length: 2 * pi, velocity: 0.7", "luminal"),
        ("eps: |x, y| 2 + sin(y)", "length: 1", "`eps` depends on y"),
        ("eps: |x| sin(x)", "length: 2 * pi", "not positive"),
        ("eps: [[2, 0, 0], [0, 2, 0.1], [0, 0.1, 2]]", "length: 1", "not diagonal"),
        ("chi3: 0.1", "period: 1", "nonlinear"),
        ("pec: |x| mod(x, 1) < 0.1", "length: 1", "`pec`"),
        ("", "length: 1, period: 1", "beside `length`"),
        ("", "period: 1, velocity: 1", "without `length`"),
        ("", "count: 2", "needs the medium's `period`"),
        ("", "length: 1, count: 1000", "at most"),
    ] {
        Desk::new().script(&format!("bands(medium(#{{ {medium} }}), #{{ k: 1, {options} }});")).failed(words);
    }
}

#[test]
fn bands_are_saved_with_their_coordinates() {
    let desk = Desk::new();
    desk.script("save(bands(medium(#{ eps: 4 }), #{ length: 1, k: [1, 2], count: 2 }), \"a.csv\");").passed();
    let text = desk.read("a.csv");
    let last = Vec::from_iter(text.lines().last().unwrap().split(',').map(|cell| cell.parse::<f64>().unwrap()));
    assert!(text.starts_with("band,k,growth,omega\n") && last[..3] == [1.0, 2.0, 0.0], "{text}");
    assert!((last[3] - (std::f64::consts::PI - 1.0)).abs() < 1e-8, "{text}");
}
