//! Grids with a wave vector `k`: oblique incidence and Bloch walls.

use crate::support::Desk;

cases!["tests/cases/bloch": fresnel, launching, modes, monitors, time_crystal];

const LINE: &str = "x: [0, 4], cells: 80";

#[test]
fn what_has_no_meaning_with_k_is_refused_by_name() {
    for (grid, medium, options, words) in [
        ("k: 0.3", "", "", "a map by axis"),
        ("k: #{ w: 1 }", "", "", "no axis"),
        ("k: #{ y: 1j }", "", "", "complex"),
        ("k: #{ x: 1 }", "", "", "walls are not periodic"),
        ("k: #{ y: 1 }", "chi3: 0.1", "", "this one has `chi3`"),
        ("k: #{ y: 1 }", "chi2_m: 0.1", "", "this one has `chi2_m`"),
        ("k: #{ y: 1 }", "D: |E| E + tanh(E)", "", "this one has `D`"),
        ("k: #{ y: 1 }", "", "method: \"fdtd\"", "does not take `k`"),
        ("k: #{ x: 1 }, boundary: \"periodic\"", "", "unknowns: \"averages\"", "cannot take `k`"),
    ] {
        let script = format!("solver(grid(#{{ {LINE}, {grid} }}), medium(#{{ {medium} }}), #{{ {options} }});");
        Desk::new().script(&script).failed(words);
    }
}

#[test]
fn light_that_does_not_fit_k_is_named() {
    let start = "let walls = #{ x: \"pml\", y: \"periodic\" };
        let sim = solver(grid(#{ x: [0, 4], y: [0, 1], cells: [80, 8], boundary: walls, k: #{ y: 2 } }), medium(#{}));";
    let run = |rest: &str| Desk::new().script(&format!("{start}\n{rest}"));
    run("sim.add(wave_source(#{ at: 1, direction: [2, 1], signal: |t| sin(t) }));").failed("sets its angle");
    run("sim.add(wave_source(#{ at: 1, signal: gaussian_signal(#{ omega: 6, width: 2 }) }));
         sim.spectra(#{ reflection: 2, transmission: 3, omega: 1 });")
    .failed("below the light line");
    for (light, warnings) in [
        ("source(#{ at: #{ x: 1 }, Jz: |t| sin(t) })", 1),
        ("source(#{ at: #{ x: 1 }, Jz: |y, t| sin(t) * exp(2j * y) })", 0),
        ("pulse(#{ Ez: |x| exp(-(x - 2)^2) })", 1),
        ("pulse(#{ Ez: |x, y| exp(2j * y - (x - 2)^2) })", 0),
    ] {
        let ran = run(&format!("sim.add({light});")).passed();
        assert_eq!(ran.err.matches("does not gain the phase").count(), warnings, "{light}: {}", ran.err);
    }
}

#[test]
fn a_checkpoint_needs_its_own_k() {
    let desk = Desk::new();
    let start = |k: &str| {
        format!(
            "let sim = solver(grid(#{{ {LINE}, {k} }}), medium(#{{}})); sim.add(pulse(#{{ Ez: |x| sin(pi * x) }}));"
        )
    };
    for (written, restored) in [("k: #{ y: 1 }", ""), ("", "k: #{ y: 0 }"), ("k: #{ y: 1 }", "k: #{ y: 2 }")] {
        desk.script(&format!("{} sim.run_until(1); sim.checkpoint(\"a.ckpt\");", start(written))).passed();
        desk.script(&format!("{} sim.restore(\"a.ckpt\");", start(restored))).failed("`k` is ");
    }
}

#[test]
fn spectra_end_though_light_lingers_and_say_what_does_not_travel() {
    let ran = Desk::new().script(
        r#"let sim = solver(grid(#{ x: [0, 2], resolution: 20, boundary: "pml", k: #{ y: 3 } }), medium(#{}), #{ method: "staggered" });
        sim.add(wave_source(#{ at: 0.3, signal: gaussian_signal(#{ omega: 5, width: 1 }) }));
        let shares = sim.spectra(#{ reflection: 0.8, transmission: 1.8, omega: [2, 6] });
        print([shares.T[0].is_nan(), abs(shares.T[1] - 1) < 1e-5]);"#,
    );
    let ran = ran.passed();
    assert_eq!((ran.out.as_str(), ran.warnings()), ("[true, true]\n", 1));
    assert!(ran.err.contains("NaN at omega 2, below the light line"));
}

#[test]
fn complex_fields_do_not_depend_on_the_threads() {
    let desk = Desk::new();
    desk.write(
        "a.rhai",
        r#"for method in ["wave", "staggered"] {
            for cells in [[9000, 9], [300, 130]] {
                let g = grid(#{ x: [0, 4], y: [0, 1], cells: cells, boundary: "periodic", k: #{ x: 0.5, y: 2, z: 1 } });
                let sim = solver(g, medium(#{ eps: |x, y, t| 2 + sin(pi * x - t) * cos(2 * pi * y) }), #{ method: method });
                sim.add(pulse(#{ Ez: |x, y| exp(0.5j * x + 2j * y) * (2 + sin(pi * x)) }));
                sim.run_until(3 * min(g.spacing));
                print([sim.complex("Hx").sum(), sim.complex("Ey").norm()]);
            }
        }"#,
    );
    let [one, three] = ["1", "3"].map(|threads| desk.run(&["a.rhai", "--threads", threads]).passed().out);
    assert!(one == three && one.lines().count() == 4, "{one}{three}");
}
