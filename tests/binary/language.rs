//! Arithmetic, comparisons, loops and closures do what a physicist expects.

use crate::support::Desk;

cases!["tests/cases/language": arrays, loops, numbers, statements];

const MENDED: &str = "
    fn stepped(x) { if x > 1 { 2 } else { 1 } + 0.5 }
    fn negated(x) { if x > 0 { return 1; }\n -x }
    fn slopes() { let laws = []; for a in [1, 2, 3] { laws.push(|x| a * x); } laws }
    fn kind(n) { switch n { 2 => 1, _ => 0 } - 3 }
";

#[test]
fn scripts_modules_and_the_prompt_agree() {
    let desk = Desk::new();
    let calls = "print([@stepped(3), @negated(-4), @slopes().map(|law| law(1)), @kind(2.0)]);\n";
    let plain = MENDED.to_owned() + &calls.replace('@', "");
    let importing = format!("import \"mended\" as m; {}", calls.replace('@', "m::"));
    for ran in [desk.script(&plain), desk.pipe(&[], &plain), desk.write("mended.rhai", MENDED).script(&importing)] {
        assert_eq!((ran.out.as_str(), ran.err.as_str()), ("[2.5, 4, [1, 2, 3], -2]\n", ""));
    }
    assert_eq!(desk.pipe(&[], "if true { 2 } else { 1 } - 0.5\n").passed().out, "1.5\n");
}

#[test]
fn unlike_kinds_have_no_order() {
    let kinds = [
        ("|t| 2 + t", "a closure"),
        ("[2]", "an array"),
        ("#{ a: 2 }", "a map"),
        ("\"2\"", "a text"),
        ("()", "nothing"),
        ("medium(#{ eps: 2 })", "a medium"),
        ("sample(|x| x, #{ x: [0, 1] })", "a field"),
    ];
    for (value, kind) in kinds {
        let entries = format!("let v = {value};\nv > 1\nv <= 1.5\n1 < v\n1.5 >= v\nv < ()\n");
        let ran = Desk::new().pipe(&[], &entries).failed(&format!("{kind} cannot be "));
        assert_eq!((ran.out.as_str(), ran.err.matches("error: ").count()), ("", 5), "{}", ran.err);
    }
}

#[test]
fn a_profile_that_orders_a_closure_fails_even_in_part_of_the_grid() {
    for use_of_it in [
        "sample(|x| if x > depth { 2 } else { 1 }, #{ x: [0, 1] })",
        "sample(|x| if x > 0.5 && depth > 1 { 2 } else { 1 }, #{ x: [0, 1] })",
        "solver(g, medium(#{ eps: |x| if x > 0.999 && depth > 1 { 2 } else { 1 } }))",
        "solver(g, medium(#{ pec: |x| x > 0.5 && depth > 1 }))",
    ] {
        let start = "let depth = |t| 2 + t; let g = grid(#{ x: [0, 1], cells: 2000 });";
        Desk::new().script(&format!("{start} {use_of_it};")).failed("cannot be ordered against");
    }
}

#[test]
fn mistakes_are_not_passed_over() {
    for (script, words) in [
        ("[2, 1].order(|p, q| p - r)", "no variable `r`"),
        ("[2, 1].order(|p| p)", "wrong number of arguments"),
        ("[2, 1].order(|p, q| \"less\")", "for sorting gives a text"),
        ("[2, nan].order(|p, q| p - q)", "for sorting gives nan"),
        ("[2, \"1\"].order()", "cannot be ordered against"),
        ("const A = [2, 1]; A.sort()", "constant"),
        ("[1, 2].filter(|v| v % 2)", "`filter` must give true or false, but gives a number"),
        ("let a = [1, 2]; a.dedup(|p, q| p.size == q.size)", "size"),
        ("#{ a: 1 }.filter(|key, v| v)", "must give true or false"),
        ("let a = [1]; a.set(1, 5)", "no index 1"),
        ("mean([])", "empty array"),
        ("to_int(0 / 0)", "cannot make a whole number"),
        ("0..2.5", "a range needs whole numbers"),
        ("range(0, 1, 0.0)", "in steps of 0"),
        ("format(2.5, \"d\")", "a whole number"),
        ("format(2, \"3x\")", "the format"),
        ("fn f(x) { if x > 1 { 2 } + 1 } f(0)", "does not work on nothing"),
        ("let b = 1; let a = b\nif a > 0 { print(a); }", "expected `;`"),
    ] {
        Desk::new().script(script).failed(words);
    }
}

#[test]
fn only_true_slips_get_a_warning() {
    for (script, warning) in [
        ("fn f(x) { if x > 0 { 1 }\n -x }", "the value of this `if` is dropped"),
        ("let a = []; let i = 0; while i < 3 { a.push(|x| i * x); i += 1; }", "the last value of `i`"),
        ("let a = []; let i = 0; do { i = i + 1; a.push(|x| i * x); } while i < 3;", "the last value of `i`"),
        ("fn f(x) { if x > 0 { print(x) } else { 0 } x }", ""),
        ("let a = []; let i = 0; while i < 3 { a.push(|| i += 1); a.push(|i| i); i += 1; }", ""),
        ("let a = []; let i = 0; while i < 3 { a.push(medium(#{ eps: |x| 1 + i })); i += 1; }", ""),
    ] {
        let ran = Desk::new().script(script).passed();
        assert!(
            ran.err.contains(warning) && ran.warnings() == usize::from(!warning.is_empty()),
            "{script}: {}",
            ran.err
        );
    }
}
