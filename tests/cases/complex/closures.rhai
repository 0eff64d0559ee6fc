// Closures that compute with complex numbers compile, and agree with the interpreter.
import "../check" as check;

let n = 1.5 + 0.1j;
let layers = regions(1, [[box(#{ x: [-1, 0] }), n], [box(#{ x: [1, 2] }), |t| exp(-1j * t)]]);
let closures = [
    |x, t| exp(1j * (n * x - 3 * t)),
    |x, t| if x > 0.5 { n * x } else if x < -1 { 2 } else { conj(n)^t },
    |x, t| sqrt(1 - x^2 + 0j) + asin(x + 0j) + ln(x - 0.01 + 0j) + atanh(complex(x, t)) + tan(x * n) + acosh(x * n),
    |x, t| { let sum = 0; for m in 0..40 { if x > m / 20 { sum += 1j^m * x / (m + n); } } sum },
    |x, t| value_at(layers, x, 0, 0, t) * sech(x + 1j * t) * sinc(n * x),
    |x, t| if x * 1j == 0 { 1 } else { arg(x + 1j * t) + abs(x - n) + (n / (x + 1j)).im },
];
for (f, index) in closures {
    let field = sample(f, #{ x: [-2.03, 3.11], t: 0.77, points: 41 });
    let xs = field.x;
    check::below(`closure ${index}`, max(field.values.map(|value, i| abs(value - f(xs[i], 0.77)))), 1e-13);
}

// A medium and a pulse, written with complex numbers and without.
let runs = [
    [|x, t| 2 + (0.2 * exp(1j * (2 * pi * x - t))).re, |x| (exp(2j * pi * x) / 1j).re],
    [|x, t| 2 + 0.2 * cos(2 * pi * x - t), |x| sin(2 * pi * x)],
].map(|given| {
    let sim = solver(grid(#{ x: [0, 1], cells: 32, boundary: "periodic" }), medium(#{ eps: given[0], mu: 1 + 0j }));
    sim.add(pulse(#{ Ey: given[1] }));
    sim.run_until(1);
    sim.field("Ey")
});
check::below("a real closure of complex parts", (runs[0] - runs[1]).norm(inf), 1e-12);
