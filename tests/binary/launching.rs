//! Pulses and sources send the light that was asked for, in the medium that is there.

use crate::support::{Desk, Ran};

cases!["tests/cases/launching": changes, crystals, dispersive_pulses, dispersive_sources, weak_laws];

/// The script passes with one warning that has these words; or with none, if there are no words.
#[track_caller]
fn says(ran: Ran, words: &str) {
    let ran = ran.passed();
    assert!(ran.warnings() == usize::from(!words.is_empty()) && ran.err.contains(words), "\"{words}\": {}", ran.err);
}

fn adding(grid: &str, options: &str, what: &str) -> Ran {
    Desk::new().script(&format!("solver(grid(#{{ {grid} }}), medium(#{{}}), #{{ {options} }}).add({what});"))
}

#[test]
fn a_source_keeps_clear_of_open_walls() {
    let (line, signal) = ("x: [0, 10], resolution: 10, boundary: \"open\"", "|t| sin(t)");
    adding(line, "", &format!("wave_source(#{{ at: 0, signal: {signal} }})"))
        .failed("0.0 cells from the open wall at x = 0");
    adding(line, "", &format!("source(#{{ at: 9.7, Jy: {signal} }})")).failed("use a \"pml\" there");
    let source = |at: f64| format!("wave_source(#{{ at: {at}, signal: {signal} }})");
    says(adding(line, "", &source(0.8)), "keep the source 9 cells or more");
    says(adding(line, "", &source(0.9)), "");
    says(adding(line, "reconstruction: \"upwind9\"", &source(2.0)), "keep the source 32 cells or more");
    says(adding("x: [0, 10], resolution: 10, boundary: \"pml\"", "", &source(0.0)), "");
}

#[test]
fn a_slanted_wave_must_fit_periodic_walls() {
    let send = |height: f64, rest: &str| {
        let grid = format!("x: [0, 4], y: [0, {height}], resolution: 10, boundary: #{{ x: \"pml\", y: \"periodic\" }}");
        adding(&grid, "", &format!("wave_source(#{{ at: 1, direction: [sqrt(3), 1], {rest} }})"))
    };
    let (steady, flash) =
        ("signal: continuous_wave(#{ frequency: 1 })", "signal: gaussian_signal(#{ frequency: 1, width: 2 })");
    send(1.3, steady).failed("it has 0.650 periods between them");
    send(1.3, flash).failed("make the range of y 1.53");
    says(send(2.0, steady), "");
    says(send(40.0, steady), "");
    says(send(2.0, flash), "only at multiples of the frequency 1");
    says(send(9.3, &format!("{steady}, profile: |y| exp(-(y - 4)^2)")), "");
}

#[test]
fn a_wavelength_far_below_a_cell_is_pointed_out() {
    let line = "x: [0, 1e-5], cells: 500";
    for source in [
        "wave_source(#{ at: 1e-6, signal: continuous_wave(#{ frequency: 2e14 }) })",
        "wave_source(#{ at: 1e-6, signal: gaussian_signal(#{ frequency: 2e14, width: 1e-14 }) })",
        "source(#{ at: 1e-6, Jy: gaussian_signal(#{ width: 1e-14 }) })",
        "source(#{ Jy: |x, t| exp(-(x / 1e-6 - 5)^2) * sin(1e15 * t) })",
    ] {
        says(adding(line, "", source), "give the grid `units: \"si\"`");
        says(adding(&format!("{line}, units: \"si\""), "", source), "");
    }
    let line = "x: [0, 10], resolution: 16";
    says(adding(line, "", "wave_source(#{ at: 1, signal: |t| sin(400 * t) })"), "check the unit of its frequency");
    for signal in ["if t > 1 { 1 } else { 0 }", "tanh(500 * sin(t))", "sin(t + 0.01 * t^2)", "exp(-(t - 300)^2)"] {
        says(adding(line, "", &format!("wave_source(#{{ at: 1, signal: |t| {signal} }})")), "");
    }
    says(adding(line, "", "source(#{ Jy: |t| exp(-((t - 5) / 0.002)^2) })"), "");
}

#[test]
fn a_table_that_holds_its_last_sample_is_pointed_out_when_the_run_gets_there() {
    let run = |last: f64, options: &str, signal: &str, end: f64| {
        Desk::new().write("signal.csv", format!("t,E\n0,0\n2,0.5\n4,1\n6,{last}\n")).script(&format!(
            "let data = table(\"signal.csv\", #{{ {options} }});
            let sim = solver(grid(#{{ x: [0, 4], resolution: 32, boundary: \"pml\" }}), medium(#{{}}));
            sim.add(wave_source(#{{ at: 1, signal: |t| {signal} }}));
            for part in 1..=4 {{ sim.run_until({end} * part / 4); }}"
        ))
    };
    says(run(0.5, "", "data.at(t)", 12.0), "ends at t = 6, and holds its last value, 0.5,");
    says(run(0.5, "", "data.at(2 * t - 1) * sin(t)", 5.0), "ends at t = 3.5");
    says(run(0.5, "", "data.at(t)", 5.0), "");
    says(run(0.0, "", "data.at(t)", 8.0), "");
    says(run(0.5, "outside: 0.5", "data.at(t)", 8.0), "");
    says(run(0.0, "outside: \"periodic\"", "data.at(t)", 8.0), "");
    says(run(0.5, "", "data.at(t) * exp(-(t - 4)^2)", 8.0), "");
}

#[test]
fn what_a_periodic_wall_cuts_off_is_pointed_out() {
    let grid = "x: [0, 4], y: [0, 1], resolution: 20, boundary: #{ y: \"periodic\" }";
    let run = |option: &str| {
        Desk::new().script(&format!(
            "let rod = |y| circle(#{{ center: [2, y], radius: 0.3 }});
            let of = |shape| regions(1, [[shape, 2]]);
            solver(grid(#{{ {grid} }}), medium(#{{ {option} }})).run_until(2);"
        ))
    };
    says(run("eps: of(rod(0))"), "translated(shape, [0, 1])");
    says(run("pec: rod(0.8)"), "a shape in pec crosses the periodic wall");
    says(run("eps: of(moving(rod(0.5), [0, 0.3]))"), "the part beyond the wall is lost");
    for whole in
        ["rod(0.5)", "union(rod(0.1), rod(1.1))", "box(#{ x: [1, 2], y: [0, 0.5] })", "|x, y| x < 2 + y", "|y| y > 0.5"]
    {
        says(run(&format!("eps: of({whole})")), "");
    }
    says(adding(grid, "", "plane_wave(#{ wavelength: 0.8, direction: [1, 1] })"), "the pulse does not repeat");
    says(adding(grid, "", "pulse(#{ center: [2, 0], width: 0.3 })"), "the pulse does not repeat");
    says(adding(grid, "", "plane_wave(#{ wavelength: sqrt(0.5), direction: [1, 1] })"), "");
}
