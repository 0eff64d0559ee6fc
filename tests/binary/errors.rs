//! Bad input. Each script in `tests/broken` fails, with the message of its snapshot.

use crate::support::{Desk, files};

#[test]
fn broken_scripts_give_their_messages() {
    for path in files("tests/broken", "rhai") {
        let (desk, name) = (Desk::new(), path.file_name().unwrap().to_str().unwrap());
        desk.write(name, std::fs::read(&path).unwrap())
            .write("faulty.rhai", "fn ramp(slope) {\n    |x| 1 + slop * x\n}\n");
        let ran = desk.run(&[name]).failed("error: ");
        insta::with_settings!({ snapshot_path => "../broken", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(name.trim_end_matches(".rhai"), ran.err);
        });
    }
}

const START: &str = "let sim = solver(grid(#{ x: [0, 10], cells: 200 }), medium(#{ eps: |t| 1.5 - t / 2 })); sim.add(pulse(#{ center: 5, width: 1 }));\n";

#[test]
fn frames_recorded_before_a_breakdown_stay_readable() {
    let desk = Desk::new();
    desk.script(&format!("{START} sim.record(\"a.h5\", #{{ every: 0.8 }}); sim.run_until(9);")).failed("eps is");
    assert_eq!(desk.script("print(load(\"a.h5\").t.map(|t| round(10 * t)));").passed().out, "[0.0, 8.0, 16.0, 24.0]\n");
}

#[test]
fn a_path_that_cannot_be_written_fails_before_the_run() {
    for call in [
        "sim.plot(\"no/such.png\")",
        "sim.save(name + \".h5\")",
        "sim.field(\"Ey\").save(`${name}.csv`)",
        "plot(sim, \"picture.jpeg\")",
        "sim.save(\".\")",
    ] {
        let desk = Desk::new();
        let ran = desk
            .script(&format!(
                "let name = param(\"name\", \"no/such\");\n{START} sim.run_until(1); print(\"ran\"); {call};"
            ))
            .failed("script.rhai:3:");
        assert_eq!((ran.out.as_str(), desk.names()), ("", vec!["script.rhai".to_owned()]), "{call}");
    }
}

#[test]
fn a_solver_goes_on_after_an_error() {
    let entries = format!(
        "{START}sim.run_until(1)\nsim.run_until(9)\nsim.t > 2.9 && sim.t < 3\nsim.set_medium(medium(#{{ eps: 2 }}))\nsim.run_until(9)\nsim.t\n"
    );
    assert_eq!(Desk::new().pipe(&[], &entries).failed("eps is").out, "true\n9.0\n");
}

#[test]
fn deep_or_endless_scripts_are_refused_not_crashed() {
    let desk = Desk::new();
    let nested = |depth: usize| {
        format!("let m = medium(#{{ eps: |x| {}x{} }}); print(m);", "sin(1 + ".repeat(depth), ")".repeat(depth))
    };
    assert!(desk.script(&nested(450)).passed().out.contains("(compiled)"));
    desk.script(&nested(100_000)).failed("nest more than");
    assert_eq!(desk.script(&format!("print(1{});", " + 1".repeat(5000))).passed().out, "5001\n");
    desk.script(&format!("print({}1);", "- ".repeat(200_000))).failed("too deep");
    desk.script("fn down(n) { if n > 0 { down(n + 1) } } down(1);").failed("deep");
}
