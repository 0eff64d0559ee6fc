use crate::support::Desk;

fn run(cells: u32, medium: &str, options: &str, pulse: &str, end: f64) -> String {
    format!(
        "let sim = solver(grid(#{{ x: [0, 10], cells: {cells}, boundary: \"periodic\" }}), medium({medium}), {options});
         sim.add(pulse({pulse})); sim.run_until({end} / 2); sim.run_until({end});"
    )
}

#[test]
fn too_few_cells_are_reported_once_with_their_number() {
    let coarse = Desk::new().script(&run(60, "#{}", "#{}", "#{ wavelength: 1 }", 50.0)).passed();
    assert!(coarse.warnings() == 1 && coarse.err.contains("about 6.0 cells per wavelength"), "{}", coarse.err);
    assert_eq!(
        Desk::new()
            .script(&run(
                200,
                "#{ eps: |x| if x < 5 { 1 } else { 1.5 } }",
                "#{}",
                "#{ center: 2, width: 1, wavelength: 1 }",
                9.0
            ))
            .passed()
            .err,
        ""
    );
}

#[test]
fn compression_by_a_moving_medium_is_reported_in_mid_run() {
    let luminal = "#{ eps: |x, t| 1 + 0.2 * cos(pi * (x - t)), mu: |x, t| 1 + 0.2 * cos(pi * (x - t)) }";
    let ran = Desk::new().script(&run(400, luminal, "#{}", "#{ Ey: 1, Hz: 1 }", 20.0)).passed();
    assert!(ran.warnings() == 1 && ran.err.contains("under-resolved") && !ran.err.contains("t = 0\n"), "{}", ran.err);
}

#[test]
fn a_shock_is_reported_unless_the_scheme_can_treat_it() {
    let shocks = |options: &str, end: f64| {
        Desk::new()
            .script(&run(400, "#{ chi3: 0.1 }", options, "#{ wavelength: 10 }", end))
            .passed()
            .err
            .matches("a shock")
            .count()
    };
    for options in ["#{ form: \"nonconservative\" }", "#{ reconstruction: \"upwind7\" }", "#{ method: \"fdtd\" }"] {
        assert_eq!([shocks(options, 8.0), shocks(options, 25.0)], [0, 1], "{options}");
    }
    assert_eq!(shocks("#{}", 25.0), 0);
}

/// Each closure is paired with one that compiles and means the same.
#[test]
fn what_cannot_be_traced_runs_in_the_interpreter_with_one_warning() {
    let cases = [
        ("|t| switch to_int(t) { 1 => 4, _ => 1 }", "|t| if t >= 1 && t < 2 { 4 } else { 1 }", "`switch`"),
        ("|x| 2 + [1, 1, -1, -1][to_int(x / 2.5)] * abs(sin(pi * x / 5))", "|x| 2 + sin(pi * x / 5)", "an index"),
        (
            "|x, t| { let u = x + t; while u > 10 { u -= 10; } 2 + sin(pi * u / 5) }",
            "|x, t| 2 + sin(pi * (x + t) / 5)",
            "conditions",
        ),
        ("|x| 2 + sin(parse_float(`${x * pi / 5}`))", "|x| 2 + sin(x * pi / 5)", "text"),
    ];
    for (slow, fast, reason) in cases {
        let run = |eps: &str| {
            format!(
                "{{ let eta = {eps}; {} sim.field(\"Ey\") }}",
                run(
                    100,
                    "#{ eps: eta, mu: eta }",
                    "#{ reconstruction: \"upwind9\" }",
                    "#{ center: 5, width: 1.25 }",
                    2.5
                )
            )
        };
        let ran = Desk::new()
            .script(&format!("let slow = {}; let fast = {}; print(slow.error(fast).max < 1e-4);", run(slow), run(fast)))
            .passed();
        assert!(
            ran.out == "true\n" && ran.err.matches("cannot be compiled").count() == 1 && ran.err.contains(reason),
            "{slow}: {}{}",
            ran.out,
            ran.err
        );
    }
}

#[test]
fn a_trace_that_misleads_is_caught_by_the_interpreter() {
    // To the tracer every number has one type, so it takes the wrong branch here.
    let ran = Desk::new()
        .script("print(sample(|x| if type_of(to_int(x)) == \"i64\" { 2 } else { 3 }, #{ x: [0, 1] }).max());")
        .passed();
    assert!(ran.out == "2.0\n" && ran.err.contains("gives 3 where the interpreter gives 2"), "{}", ran.err);
}
