// Sorting, and the methods that take a closure.
import "modules/same" as same;

let a = [0.3, 0.1, 0.2];
a.sort(|p, q| p - q);
same::values("by a difference of floats", a, [0.1, 0.2, 0.3]);
a.sort_by(|p, q| p > q);
same::values("by a truth value", a, [0.3, 0.2, 0.1]);
fn rising(p, q) { p - q }
a.sort("rising");
same::values("by a function's name", a, [0.1, 0.2, 0.3]);
let b = [2, 0.5, 1];
b.sort();
same::values("whole numbers and floats", b, [0.5, 1, 2]);
b.sort_desc();
same::values("falling", b, [2, 1, 0.5]);
same::values("copies", [b.order(), b.order_by(|p, q| 1e-30 * (p - q)), b], [[0.5, 1, 2], [0.5, 1, 2], [2, 1, 0.5]]);
same::values("nan comes last", `${[2, nan, 1.5].order()} ${[nan, 1, 2].order_desc()}`, "[1.5, 2, NaN] [2, 1, NaN]");
same::values("infinities", [inf, 1, inf].order(|p, q| p - q), [1, inf, inf]);
same::values("texts", ["b", "c", "a"].order(), ["a", "b", "c"]);
same::values("ties keep their order", [[1, 0], [0.5, 1], [1.0, 2], [0.5, 3]].order(|p, q| p[0] - q[0]).map(|pair| pair[1]), [1, 3, 0, 2]);
let counted = linspace(0, 100, 101);
same::values("a permutation", counted.map(|k| 37 * k % 101).order(|p, q| p <= q) == counted, true);
same::both_ways("a median", |x| [x, 1, 0.25].order()[1], [0.25, 0.5, 1]);
same::both_ways("a median by a closure", |x| [x, 1, 0.25].order(|p, q| p - q)[1], [0.25, 0.5, 1]);

const C = [1, 2, 3, 4];
same::values("filter", [C.filter(|v| v > 2), C.filter(|v, i| i == 0), C.filter(|| this == 2), C.filter(|v| if v > 3 { true })], [[3, 4], [1], [2], [4]]);
same::values("searches", [C.some(|v| v > 3), C.all(|v| v > 1), C.find(|v| v > 1), C.find(|v| v > 1, -2), C.index_of(|v| v > 2), C.index_of(|v| v < 2, 1)], [true, false, 2, 3, 2, -1]);
let c = C;
same::values("retain and drain", [c.retain(|v| v > 1), c.drain(|v| v > 3), c], [[1], [4], [2, 3]]);
let m = #{ a: 1, b: 2, c: 3 };
same::values("of a map", [m.filter(|key| this > 2), m.retain(|key, v| v > 1), m.drain(|key| key == "c"), m], [#{ c: 3 }, #{ a: 1 }, #{ c: 3 }, #{ b: 2 }]);
c = [1, 1.1, 1.2, 2];
c.dedup(|p, q| q - p < 0.15);
c.set(-1, 5);
same::values("dedup and set", c, [1, 1.2, 5]);
same::values("reduce from nothing", [C.reduce(|s, v| (s ?? 10) + v), C.reduce_rev(|s, v, i| `${s}${i}`)], [20, "3210"]);
same::both_ways("reduce to the largest", |x| [0, x, -3].reduce(|p, q| if p > q { p } else { q }), [0, 0.5, 2]);
