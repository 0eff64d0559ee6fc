// Tables against the functions that they were sampled from.
import "check" as check;

fn sampled(f, count, options) {
    // Uneven positions from 0 to 10.
    save(linspace(0, 1, count).map(|s| 10 * s + 0.5 * sin(TAU * s)).map(|x| [x, f(x)]), "data.csv");
    table("data.csv", options)
}
fn worst(profile, f) {
    let found = sample(|x| profile.at(x), #{ x: [0, 10], points: 2001 });
    (found - sample(f, found)).norm(inf)
}

let smooth = |x| 2 + sin(x) * exp(-x / 7);
for row in [["cubic", 3.8], ["monotone", 1.7], ["linear", 1.9]] {
    let errors = [41, 161].map(|count| worst(sampled(smooth, count, #{ interpolation: row[0] }), smooth));
    check::above(`order of ${row[0]} interpolation`, ln(errors[0] / errors[1]) / ln(4), row[1]);
}
for degree in 1..4 {
    let polynomial = |x| (1 + x / 5)^degree;
    check::below(`${degree + 1} points give their polynomial`, worst(sampled(polynomial, degree + 1, #{}), polynomial), 1e-13);
}
let edge = sampled(|x| if x < 5.1 { 1 } else { 9 }, 21, #{ interpolation: "monotone" });
let across = sample(|x| edge.at(x), #{ x: [0, 10] });
check::holds("monotone interpolation does not overshoot", across.min() == 1 && across.max() == 9);

let wave = |x| 1 + x / 10;
check::holds("the edge is held", sampled(wave, 9, #{}).at(-3) == 1 && abs(sampled(wave, 9, #{}).at(inf) - 2) < 1e-14);
check::near("or the data repeat", sampled(wave, 9, #{ outside: "periodic" }).at(-7), 1.3, 1e-13);
check::holds("or a number stands outside", sampled(wave, 9, #{ outside: 7 }).at(10.5) == 7);

// A moving profile, in both forms; the non-conservative one needs its exact derivative.
let bump = |x| 1.5 + 0.15 * exp(-(x - 5)^2 * 2);
let profile = sampled(bump, 801, #{});
for form in ["conservative", "nonconservative"] {
    let fields = [|x, t| bump(x - 3 - 0.3 * t), |x, t| profile.at(x - 3 - 0.3 * t)].map(|eta| {
        let sim = solver(grid(#{ x: [0, 20], cells: 400 }), medium(#{ eps: eta, mu: eta }), #{ form: form, max_dt: 0.1 });
        sim.add(pulse(#{ center: 4, width: 1 }));
        sim.run_until(16);
        sim.field("Ey")
    });
    check::below(`a run in a tabulated medium, ${form}`, (fields[0] - fields[1]).norm(inf), 1e-7);
}

// A condition on a table is a jump like any other. D is continuous, so E falls to a quarter.
let ramp = sampled(|t| t^2, 11, #{});
let sim = solver(grid(#{ x: [0, 1], cells: 8, boundary: "periodic" }), medium(#{ eps: |t| if ramp.at(t) > 10 { 4 } else { 1 } }));
sim.add(pulse(#{ Ey: 1 }));
let seen = sim.add(probe(#{ at: 0.5 }));
sim.run_until(5);
check::near("the time at which a table switches the medium", seen.field("Ey").t[seen.field("Ey").values.index_of(|e| e < 0.5)], sqrt(10), 1e-10);
