//! Monitors and the analysis of fields report what happened.

use crate::support::{Desk, Ran};

cases!["tests/cases/measuring": budgets, curves, decay, spectra, surfaces];

/// Runs some lines after those that make a line with glass beyond x = 5.
fn before_glass(lines: &str) -> Ran {
    Desk::new().script(&format!(
        "let sim = solver(grid(#{{ x: [0, 8], resolution: 32, boundary: \"pml\" }}), medium(#{{ eps: |x| if x > 5 && x < 6 {{ 2 }} else {{ 1 }} }}));
        let bell = |t, at| exp(-(t - at)^2) * sin(3 * (t - at));
        let signal = |t| bell(t, 5);
        {lines}"
    ))
}

#[test]
fn a_pulse_after_the_latest_time_is_warned_of() {
    let ran = before_glass(
        "sim.add(wave_source(#{ at: 1, signal: |t| bell(t, 5) + bell(t, 5000) })); print(sim.run_until_decayed());",
    )
    .passed();
    assert!(ran.out == "false\n" && ran.warnings() == 1 && ran.err.contains("a source still sends"), "{}", ran.err);
}

#[test]
fn a_run_waits_for_a_signal_that_the_interpreter_runs() {
    let ran = before_glass(
        "let times = [5, 50];
        sim.add(wave_source(#{ at: 1, signal: |t| bell(t, times[min(to_int(t / 30), 1)]) }));
        print(sim.run_until_decayed() && sim.t > 55 && sim.t < 90);",
    )
    .passed();
    assert!(ran.out == "true\n" && ran.err.contains("cannot be compiled"), "{}{}", ran.out, ran.err);
}

#[test]
fn spectra_refuses_planes_that_the_light_meets_in_another_order() {
    for (light, planes, words) in [
        ("wave_source(#{ at: 7.5, signal: signal, direction: \"-x\" })", [2.0, 7.0], "`transmission` lies on the side"),
        ("source(#{ at: 3, Jy: signal })", [2.0, 7.0], "no incident light crosses"),
        ("source(#{ at: 3, Jy: signal })", [4.0, 2.0], "`transmission` lies on the side"),
        ("pulse(#{ center: 2, width: 0.5 })", [5.5, 7.0], "lies in another medium"),
        ("[1, 7].map(|x| source(#{ at: x, Jy: signal }))", [2.0, 6.5], "on both sides"),
    ] {
        let [reflection, transmission] = planes;
        before_glass(&format!(
            "sim.add({light}); sim.spectra(#{{ reflection: {reflection}, transmission: {transmission}, omega: 3 }});"
        ))
        .failed(words);
    }
}

#[test]
fn spectra_warns_only_of_a_pulse_that_starts_across_the_plane() {
    for (plane, warnings) in [(2.5, 1), (4.0, 0)] {
        let ran = before_glass(&format!(
            "sim.add(pulse(#{{ center: 2, width: 0.5 }})); sim.spectra(#{{ reflection: {plane}, transmission: 7, omega: 3 }});"
        ))
        .passed();
        assert!(ran.warnings() == warnings && ran.err.matches("starts beyond").count() == warnings, "{}", ran.err);
    }
}

#[test]
fn two_runs_compared_with_each_other_have_no_order() {
    Desk::new()
        .script("convergence([8, 16], |cells| sample(|x| x / cells, #{ x: [0, 1] })).order")
        .failed("give one error, and no order");
}
