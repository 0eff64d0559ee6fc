// A Bloch wave in a medium that is modulated in time, against the equation of its amplitude.
import "../check" as check;

let eps = |t| 1 + 0.1 * cos(2 * pi * t);

// With Ez = exp(ik·x) at rest at first, D′ = −κb and b′ = κD/ε, where κ = |k|.
let amplitude = |size, end| check::integrate(|t, y| [-size * y[1], size * y[0] / eps(t)], [eps(0), 0], 0, end, 4000)[0] / eps(end);

// The first lies in the gap, and the third beyond the first Brillouin zone.
for k in [[pi, 0], [1.3, 0], [4.1, 0], [1.1, 2.9]] {
    let exact = amplitude(hypot(k[0], k[1]), 10);
    for options in [#{}, #{ method: "staggered" }, #{ form: "nonconservative" }] {
        let sim = solver(grid(#{ x: [0, 1], cells: 64, boundary: "periodic", k: #{ x: k[0], y: k[1] } }), medium(#{ eps: eps }), options);
        sim.add(pulse(#{ Ez: |x| exp(1j * k[0] * x) }));
        sim.run_until(10);
        check::below(`k = (${format(k[0], ".2f")}, ${k[1]}), ${options.values()}`, sim.complex("Ez").error(|x| exact * exp(1j * k[0] * x)).max, 1e-5);
    }
}
