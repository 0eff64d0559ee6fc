// A whole number and the float that equals it are one value.
import "modules/same" as same;

fn name(n) { switch n { 0 => "zero", 1 | 2 => "few", 3.0 => "three", 3.5 => "half", 4..6 if n != 5.0 => "more", _ => "other" } }
fn listed(steps) { let all = []; for value in steps { all.push(value); } all }

same::values("switch", [-0.0, 2.0, 3, 3.5, 4.5, 5, 1.5, mod(7, 3)].map(|n| name(n)), ["zero", "few", "three", "half", "more", "other", "other", "few"]);
same::values("switch on an array", switch [1.0, 2] { [1, 2.0] => true, _ => false }, true);
same::values("switch on a character", switch "xy"[1] { "x" => 0, "y" => 1, _ => 2 }, 1);
same::values("searching", [[1, 2].index_of(2.0), [1.0, 2.0].contains(2), 2.0 in [1, 2], 3 !in [1, 2]], [1, true, true, true]);
let repeats = [1, 1.0, 2.0, 2, 3];
repeats.dedup();
same::values("dedup", repeats, [1, 2, 3]);
same::values("min and max", [min([2, 0.5, 1]), max([2, 0.5, 1]), max(1, 1.5)], [0.5, 2, 1.5]);
same::values("ranges", [listed(0..sqrt(9)), listed(1.0..=2), listed(range(1.0, 3))], [[0, 1, 2], [1, 2], [1, 2]]);
same::values("in a range", [2.5 in 1..3, 3.0 in 1..3, 3.0 in 1..=3, 0.5 in 1..3], [true, false, true, false]);
same::both_ways("a position in a range", |x| if x in 0..2 { 4 } else { 1 }, [1, 4, 1]);
same::values("steps", [listed(range(0, 1, 0.25)), listed(range(1, 0, -0.5)), listed(range(0, 1, -0.5))], [[0, 0.25, 0.5, 0.75], [1, 0.5], []]);
same::values("steps leave out their end", [range(0.0, 1.0, 0.1), range(1, 1.3, 0.1), range(0, 2.1, 0.3), range(0, 1.01, 0.1)].map(|steps| listed(steps).len()), [10, 3, 7, 11]);
same::values("tests", [is_nan(4 / 2), is_finite(1), is_even(4.0), is_odd(-3.0), is_odd(2.5)], [false, true, true, true, false]);

same::values("unlike kinds are unequal", [1 == "1", [1] == 1, () != 0, (|x| x) == 1, #{} == ()], [false, false, true, false, false]);
same::values("texts and truth values have an order", ["a" < "b", "ab"[1] >= "b", "b" <= "a", false < true], [true, true, false, true]);
same::both_ways("nothing is ordered only where no point goes", |x| {
    let e;
    if 2 * x > 0 { e = 2; }
    if x > 1 && e > 1 { 5 } else { 1 }
}, [1, 1, 5]);

let formats = [[7, "03"], [-7, "04"], [7.0, "03d"], [-1.5, "07.2f"], [1.5, "+.1f"], [1234, "+09.1e"], [1234, "03"], [7, "3"], [7, "<03"], [7, ">2"], [inf, "05.1f"], ["ab", "4"]];
same::values("format", formats.map(|pair| format(pair[0], pair[1])), ["007", "-007", "007", "-001.50", "+1.5", "+0001.2e3", "1234", "  7", "7  ", " 7", "  inf", "  ab"]);
