use crate::support::Desk;

/// A jump of ε at t = 1 divides the energy of a uniform field by ε.
const SCRIPT: &str = "let eps = param(\"eps\", 2.0);
    let sim = solver(grid(#{ x: [0, 1], cells: 8, boundary: \"periodic\" }), medium(#{ eps: |t| if t < 1 { 1 } else { eps } }));
    sim.add(pulse(#{ Ey: param(\"field\", 1) * table(\"unit.csv\").at(0) }));
    sim.run_until(2);
    sim.save(\"end.h5\");
    report(#{ energy: round(1e9 * sim.energy()) / 1e9, label: [param(\"label\", \"\")] });";

/// The first columns of the table.
fn table(desk: &Desk) -> Vec<String> {
    desk.read("a.sweep/results.csv").lines().map(|line| line.split(',').take(5).collect::<Vec<_>>().join(",")).collect()
}

#[test]
fn a_sweep_gathers_values_survives_failures_and_skips_what_is_finished() {
    let desk = Desk::new();
    desk.write("in/a.rhai", SCRIPT).write("in/unit.csv", "0,1\n1,1\n");
    let sweep =
        |over: &str| desk.run(&["sweep", "in/a.rhai", "--over", over, "--over", "field=1:2", "--set", "label==x"]);
    let ran = sweep("eps=-1,2:2:4").failed("eps=-1,field=1: eps is -1 at");
    assert!(ran.out.starts_with("4 of 6 runs finished;"), "{}", ran.out);
    let expected = [
        "eps,field,energy,label[0],status",
        "-1,1,,,failed",
        "-1,2,,,failed",
        "2,1,0.25,'=x,finished",
        "2,2,1.0,'=x,finished",
        "4,1,0.125,'=x,finished",
        "4,2,0.5,'=x,finished",
    ];
    assert_eq!(table(&desk), expected);

    std::fs::remove_file(desk.path("a.sweep/eps=2,field=1/end.h5")).unwrap();
    assert!(sweep("eps=linspace(2,4,3)").passed().out.starts_with("6 of 6 runs finished, 4 of them earlier"));
    assert!(!desk.path("a.sweep/eps=2,field=1/end.h5").exists() && desk.path("a.sweep/eps=3,field=1/end.h5").exists());
    desk.write("in/a.rhai", format!("{SCRIPT} // changed"));
    assert!(sweep("eps=2").passed().out.starts_with("2 of 2 runs finished;"));
    assert!(desk.path("a.sweep/eps=2,field=2~1/end.h5").exists());
}

#[test]
fn a_faulty_sweep_is_refused_before_any_run() {
    let desk = Desk::new();
    desk.write("a.rhai", SCRIPT);
    desk.run(&["sweep", "a.rhai", "--over", "esp=1,2"]).failed("did you mean `eps`");
    desk.run(&["sweep", "a.rhai", "--over", "eps=1,2", "--set", "eps=3"]).failed("twice");
    desk.run(&["sweep", "a.rhai", "--over", "eps=1:2000", "--over", "field=1:2000"]).failed("at most 1000000");
    for (values, words) in [
        ("eps=1,1", "twice"),
        ("eps=0.1:0.4", "needs a step"),
        ("eps=3:1", "FROM:STEP:TO"),
        ("eps=0:0:1", "FROM:STEP:TO"),
        ("eps=1..4", "FROM:TO"),
        ("eps=1,,2", "empty"),
    ] {
        let ran = desk.run(&["sweep", "a.rhai", "--over", values]);
        assert!(ran.code == Some(2) && ran.err.contains(words), "{values}: {}", ran.err);
    }
    assert_eq!(desk.names(), ["a.rhai"]);
}

#[test]
fn a_run_that_exits_with_a_code_has_failed() {
    let desk = Desk::new();
    desk.write("a.rhai", "report(\"a\", 7); exit(param(\"code\", 0));");
    desk.run(&["sweep", "a.rhai", "--over", "code=0,3"]).failed("code=3: it ended with the exit code 3");
    assert!(table(&desk)[1].starts_with("0,7,finished") && table(&desk)[2].starts_with("3,,failed"));
}
