use proptest::prelude::*;

use super::*;
use crate::simd::Isa;

/// Counts every warning as a failure.
struct Strict;

impl Console for Strict {
    fn print(&self, _: &str) {}

    fn warn(&self, warning: &Diagnostic) {
        panic!("{}", warning.message);
    }
}

fn interpreter() -> Interpreter {
    Interpreter::new(
        Arc::new(Strict),
        Hardware::new(Isa::best(), Some(1)),
        Arc::default(),
        Vec::new(),
        Timings::new(false).into(),
    )
    .unwrap()
}

fn evaluate(text: &str) -> Result<String, String> {
    let mut interpreter = interpreter();
    interpreter.run_entry("test", 1, text).map(Option::unwrap_or_default).map_err(|failure| failure.message)
}

#[test]
fn arithmetic_means_what_a_physicist_means() {
    let cases = [
        ("-2**2", "-4"),
        ("let x = 1.0; exp(-x**2) == exp(-1)", "true"),
        ("let a = [3]; -a[0]^2 - 1 + -(1 + 1)^2", "-14"),
        ("2**-2**2", "0.0625"),
        ("[1/2, 2**-1, 4/2, 7/-2]", "[0.5, 0.5, 2, -3.5]"),
        ("type_of(4/2)", "\"i64\""),
        ("let n = 3; n /= 2; n", "1.5"),
        ("[1e-17 > 0, 1e-20 == 0.0, 1 == 1.0, nan != nan]", "[true, false, true, true]"),
        ("let x = 3; [2^3, 2*x^2, 2^3^2, x.^2]", "[8, 18, 512, 9]"),
        ("[.5, 1.e-3, 5., 1e3, 1_000]", "[0.5, 0.001, 5.0, 1000.0, 1000]"),
        ("[sqrt(4), sin(0), log(exp(2)), ln(1), log10(1000)]", "[2.0, 0.0, 2.0, 0.0, 3.0]"),
        ("pi == PI && pi == 4 * atan(1)", "true"),
        ("let ε = 2; let μ = 3; let χ3 = 4; ε * µ * χ3", "24"),
        ("[10^19, 9223372036854775807 + 1 > 0, 1/0]", "[1e19, true, inf]"),
        ("let pi = 3; (|| pi).call()", "3"),
        ("const A = 2; fn twice(x) { A * x } twice(4)", "8"),
        ("let f = |x| x + 1; let grid = 3; f(f(grid))", "5"),
        ("`${-3^2} and ${1/4} ^`", "\"-9 and 0.25 ^\""),
        ("let total = 0; for i in 0..4 { total += i; } total", "6"),
        ("{ a: 'text' }.a", "\"text\""),
        ("3 × 2 − 1", "5"),
    ];
    for (text, expected) in cases {
        let text = if text.starts_with('{') { format!("let m = {text}; m") } else { text.into() };
        assert_eq!(evaluate(&text).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn every_function_has_a_record_and_every_record_an_example() {
    let interpreter = interpreter();
    let (_, natives) = engine::build(&interpreter.session, bindings::register).unwrap();
    let library = interpreter
        .session
        .stdlib
        .get()
        .unwrap()
        .iter_script_fn_info()
        .map(|info| info.2.to_owned())
        .collect::<Vec<_>>();
    let documented = |name: &str| {
        records::find(name).is_some()
            || records::all()
                .iter()
                .flat_map(|record| &record.usages)
                .any(|usage| usage.trim_end_matches('`').split(['.', '(']).nth(1) == Some(name))
    };
    for name in natives.iter().chain(&library).filter(|name| !name.starts_with("__") && !name.contains('$')) {
        assert!(documented(name), "{name} has no record");
    }
    assert!(
        records::all()
            .iter()
            .all(|record| !record.example.is_empty() && !record.usages.is_empty() && !record.prose.is_empty())
    );
}

/// The text of a formula in x and t, with branches, loops, helpers and captures.
fn expression() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![
        Just("x".into()),
        Just("t".into()),
        Just("gain".into()),
        (1..5).prop_map(|n: i32| n.to_string()),
        (0.1..3.0).prop_map(|v: f64| format!("{v:.3}"))
    ];
    let forms = [
        "(A + B)",
        "(A - B / 7)",
        "A * sin(B)",
        "A / (2 + cos(B))",
        "exp(-tanh(A)^2)",
        "-sin(A)**2",
        "sqrt(1 + abs(A))",
        "max(A, B)",
        "floor(A + 0.0137)",
        "(A % 1.7137)",
        "(if A < B + 0.0137 { C } else { A })",
        "(if A > 0.5137 && B <= 2.137 || !(C > 1.137) { 1 } else { B })",
        "soft(A, B)",
        "twice(A)",
        "{ let total = A; for k in 0..3 { if B > k + 0.137 { total += C; } else { total /= 2; } } total }",
        "[A, B][if C > 0.937 { 0 } else { 1 }]",
    ];
    leaf.prop_recursive(3, 12, 3, move |inner| {
        (prop::sample::select(forms.to_vec()), inner.clone(), inner.clone(), inner)
            .prop_map(|(form, a, b, c)| format!("({})", form.replace('A', &a).replace('B', &b).replace('C', &c)))
    })
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn compiled_closures_equal_the_interpreter(body in expression()) {
        let script = format!(
            "fn soft(a, b) {{ if a > b + 0.0137 {{ return a - b; }} a * b }}
             let gain = 1.25; let twice = |v| 2 * v; let f = |x, t| {body};
             let field = sample(f, #{{ x: [-2.03, 3.11], t: 0.77, points: 41 }}); let xs = field.x;
             max(field.values.map(|value, i| abs(value - f(xs[i], 0.77)) / (1 + abs(value)))) < 1e-12"
        );
        prop_assert_eq!(evaluate(&script), Ok("true".into()));
    }
}
