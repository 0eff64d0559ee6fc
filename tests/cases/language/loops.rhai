// A closure keeps the variables of its own round, and shares those of the script.
import "modules/same" as same;

fn at_one(laws) { laws.map(|law| law(1)) }

let laws = [];
for a in [1, 2, 3] { laws.push(|x| a * x); }
same::values("for", at_one(laws), [1, 2, 3]);

laws = [];
for (a, i) in [10, 20] { for b in 1..3 { laws.push(|x| a + b + 100 * i); } }
same::values("nested, with a counter", at_one(laws), [11, 12, 121, 122]);

laws = [];
let n = 0;
while n < 2 { let own = n; laws.push(|x| own); n += 1; }
loop { let own = n; laws.push(|x| own); n += 1; if n == 4 { break; } }
do { let own = n; laws.push(|x| own); n += 1; } until n == 6;
same::values("while, loop and do", at_one(laws), [0, 1, 2, 3, 4, 5]);

laws = [];
for a in if n > 0 { [4, 5] } else { [] } { let f = || a; a *= 2; laws.push(|x| f()); }
same::values("a round shares its variable", at_one(laws), [8, 10]);

same::both_ways("made inside a profile", |x| {
    let terms = [];
    for power in 0..3 { terms.push(|u| u^power); }
    sum(terms.map(|term| term(x)))
}, [1, 1.75, 7]);

let total = 0;
let sim = solver(grid(#{ x: [0, 1], cells: 16 }), medium(#{ eps: 1 }));
let calls = 0;
sim.every(0.25, || calls += 1);
for weight in [1, 100] { sim.every(0.25, || total += weight); }
sim.run_until(1);
same::values("callbacks write to the script's variables", [calls >= 4, total], [true, 101 * calls]);

same::both_ways("`continue` tests the condition of `do`", |x| {
    let k = 0;
    do { k += 1; if k == 3 { continue; } } while k < 3;
    k * x
}, [-3, 1.5, 6]);
