// An `if`, `switch` or block that begins a statement is an operand if it gives a value, and only then.
import "modules/same" as same;

fn plus(x) { if x > 1 { 2 } else { 1 } + 0.25 }
fn double(x) { 2 * x }
let twice = |v| 2 * v;
let kind = 2;

same::both_ways("in a function", |x| plus(x), [1.25, 1.25, 2.25]);
same::both_ways("in a closure", |x| { if x > 1 { 2 } else { 1 } + 0.25 }, [1.25, 1.25, 2.25]);
same::both_ways("without braces", |x| if x > 1 { 2 } else { 1 } - 0.25, [0.75, 0.75, 1.75]);
same::both_ways("after other statements", |x| { let a = 3; if x < 0 { return 0; } if x > 1 { a } else { 1 } -x }, [0, 0.5, 1]);
same::both_ways("a chain, times", |x| { if x > 1 { 3 } else if x > 0 { 2 } else { 1 } * 2 + 1 }, [3, 5, 7]);
same::both_ways("two of them", |x| { if x > 1 { 4 } else { 2 } - if x > 0 { 1 } else { 0 } }, [2, 1, 3]);
same::both_ways("nested", |x| { if x > 0 { if x > 1 { 2 } else { 1 } + 10 } else { 0 } + 100 }, [100, 111, 112]);
same::both_ways("one branch leaves", |x| { if x > 1 { return 9; } else { 1 } + x }, [0, 1.5, 9]);
same::both_ways("calls", |x| { if x > 1 { double(x) } else { twice(1) } - 1 }, [1, 1, 3]);
same::both_ways("an index", |x| { if x > 1 { [1, 2] } else { [3, 4] }[1] }, [4, 4, 2]);
same::both_ways("an index after calls", |x| { if x > 1 { linspace(0, x, 3) } else { linspace(0, 4, 3) } [1] }, [2, 2, 1]);
same::both_ways("a method", |x| { if x > 1 { -4 } else { x }.abs() }, [1, 0.5, 4]);
same::both_ways("a call", |x| { if x > 1 { twice } else { |v| v + 1 }(x) }, [0, 1.5, 4]);
same::both_ways("a block", |x| { { let a = x; 2 * a } + 1 }, [-1, 2, 5]);
same::both_ways("a switch", |x| { switch kind { 1 => 10, 2 => 20, _ => 0 } - x }, [21, 19.5, 18]);
same::both_ways("in an arm", |x| switch kind { 2 => if x > 1 { 2 } else { 1 } + 1, _ => 0 }, [2, 2, 3]);
same::both_ways("a loop", |x| { loop { break 3; } + x }, [2, 3.5, 5]);
same::both_ways("in a condition", |x| { if x > if kind > 1 { 1 } else { 0 } { 2 } else { 1 } + 1 }, [2, 2, 3]);
same::both_ways("a minus before a power", |x| -if x > 1 { 3 } else { 2 }^2, [-4, -4, -9]);
same::both_ways("over lines", |x| {
    if x > 1 { double(x) } else { double(1) }
        - 1
        + x
}, [0, 1.5, 5]);
same::values("in a text", `${if kind > 1 { 2 } else { 1 } + 1}`, "3");

// In these a new statement begins.
same::both_ways("after return", |x| {
    if x > 0 { return 1; }
    -x
}, [1, 1, 1]);
same::both_ways("after assignments", |x| { let y; if x > 0 { y = 1 } else { y = 2 } - y }, [-2, -1, -1]);
same::both_ways("after an idle else", |x| { let y = 3; if x > 0 { y = 1; } else { 0 } -y }, [-3, -1, -1]);
same::both_ways("after a loop", |x| { let y = 0; for k in 0..2 { y += x; } -y }, [2, -1, -4]);
same::both_ways("after calls that give nothing", |x| { let a = []; if x > 0 { a.push(1) } else { a.push(2) } -a[0] }, [-2, -1, -1]);
same::both_ways("after calls with semicolons", |x| { let a = [1, 2]; if x > 0 { a.pop(); } else { a.shift(); } -a[0] }, [-2, -1, -1]);
same::both_ways("on the line after calls", |x| {
    let a = [1, 2];
    if x > 0 { a.pop() } else { a.shift() }
    -a[0]
}, [-2, -1, -1]);
same::both_ways("brackets after a guard", |x| { if x > 1 { return 0; } (x + 1) * 2 }, [0, 3, 0]);
fn listed(x) { let a = []; if x > 0 { a.push(1) } else { a.push(2) } [a] }
same::values("an array after calls", listed(1), [[1]]);
same::values("a negative pattern after braces", switch -1 { 1 => { 5 } -1 => { 6 } }, 6);
same::values("a closure's own method", |x| { 2 * x }.call(4), 8);
