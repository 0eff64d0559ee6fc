import "../../check" as check;

fn values(name, got, wanted) { check::verdict(name, got.to_debug(), wanted.to_debug(), got == wanted) }

// The closure gives `wanted` at x = -1, 0.5 and 2, in the interpreter and compiled.
fn both_ways(name, profile, wanted) {
    values(name, [-1.0, 0.5, 2.0].map(|x| profile(x)), wanted);
    values(`${name}, compiled`, sample(profile, #{ x: [-1, 2], points: 3 }).values, wanted);
}
