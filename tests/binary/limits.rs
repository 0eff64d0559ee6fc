//! Past a limit the refusal is an error, within a cap on memory and processor time.

use crate::support::Desk;

const SIM: &str = "let sim = solver(grid(#{ x: [0, 1], cells: 10 }), medium(#{}));";

#[test]
fn what_is_too_large_is_refused() {
    let nested = |open: &str, close: &str| format!("let a = {}1{};", open.repeat(100_000), close.repeat(100_000));
    let cases = [
        (" ".repeat(9 << 20), "larger than the limit of 8 MiB"),
        (nested("(", ")"), "500"),
        (nested("[", "]"), "500"),
        (nested("-", ""), "deep"),
        (nested("|| ", ""), "deep"),
        (nested("2^", ""), "deep"),
        (nested("if true { 1 } else ", ""), "deep"),
        (nested("", " + 1"), "deep"),
        (nested("", ".abs()"), "deep"),
        ("let f = |x| x;".repeat(10_001), "at most 10000 functions"),
        ("fn f(x) { f(x) + 1 } f(1);".into(), "1000"),
        (
            "solver(grid(#{ x: [0, 1], y: [0, 1], z: [0, 1], cells: 2000 }), medium(#{}));".into(),
            "this grid needs about 1.2 TB",
        ),
        (format!("{SIM} sim.record(\"a.h5\", #{{ every: 0 }});"), "must be a positive number"),
        (format!("{SIM} sim.checkpoint(\"a.h5\", #{{ every: 1e-30 }}); sim.run_until(1);"), "stops"),
        ("table(\"/dev/zero\");".into(), "larger than the limit of 256 MiB"),
        ("let s = \"x\"; loop { s += s; }".into(), "out of memory"),
        ("let a = []; a.pad(1000000000000, 0);".into(), "memory"),
        ("let a = []; a.pad(9000000000000000000, 0);".into(), "memory"),
        ("let f = || 1; for i in 0..3000000 { let g = f; f = || g; }".into(), "too deep"),
    ];
    for (script, words) in cases {
        let desk = Desk::new();
        desk.write("script.rhai", &script)
            .limited("-v 3000000 -t 30", &["script.rhai", "--threads", "1"])
            .failed(words);
    }
}

#[test]
fn a_closure_past_the_limits_of_tracing_is_left_to_the_interpreter() {
    for (body, reason) in [
        ("let s = 0; for k in 0..1100000 { s += x; } s", "more than 1000000 operations"),
        ("let n = 0; while n < x { n += 1; } n", "more than 5000 conditions"),
    ] {
        let script = format!("print(medium(#{{ eps: |x| {{ {body} }} }}));");
        let out = Desk::new().write("script.rhai", script).limited("-v 3000000 -t 30", &["script.rhai"]).passed().out;
        assert!(out.contains("interpreted") && out.contains(reason), "{out}");
    }
}
