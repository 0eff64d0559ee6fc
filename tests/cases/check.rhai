// Each check prints its measured value beside its target, and throws if the target is missed.

fn verdict(name, measured, target, holds) {
    let line = `${format(name, "<66")} ${format(measured, "10")}  (${target})`;
    if !holds { throw `missed: ${line}`; }
    print(line);
}

fn below(name, value, limit) { verdict(name, format(value, ".2e"), `at most ${format(limit, ".2e")}`, value <= limit) }
fn above(name, value, limit) { verdict(name, format(value, ".2f"), `at least ${limit}`, value >= limit) }
fn between(name, value, low, high) { verdict(name, format(value, ".3f"), `from ${low} to ${high}`, low <= value && value <= high) }
fn near(name, value, exact, tolerance) { below(name, abs(value - exact), tolerance) }
fn relative(name, value, exact, tolerance) { below(name, abs(value / exact - 1), tolerance) }
fn holds(name, condition) { verdict(name, condition, "true", condition) }

// A solver on the periodic unit interval with the wave E = H = sin 2πx.
fn ring(cells, material, options) {
    let sim = solver(grid(#{ x: [0, 1], cells: cells, boundary: "periodic" }), medium(material), options);
    sim.add(pulse(#{ Ey: |x| sin(2 * pi * x), Hz: |x| sin(2 * pi * x) }));
    sim
}

// The amplitude of the forward and of the backward sine on the unit interval, in a medium with mu = 1.
fn amplitudes(sim, eps) {
    [1, -1].map(|sign| sqrt(2) * ((sim.field("Ey") + sign * sim.field("Hz") / sqrt(eps)) / 2).norm(2))
}

// Classical Runge-Kutta for y' = rates(t, y), as an independent reference.
fn integrate(rates, y, start, end, steps) {
    let h = (end - start) / steps;
    let moved = |y, slopes, share| y.map(|value, i| value + share * h * slopes[i]);
    for step in 0..steps {
        let t = start + step * h;
        let a = rates(t, y);
        let b = rates(t + h / 2, moved(y, a, 0.5));
        let c = rates(t + h / 2, moved(y, b, 0.5));
        let d = rates(t + h, moved(y, c, 1));
        y = moved(y, a.map(|first, i| (first + 2 * b[i] + 2 * c[i] + d[i]) / 6), 1);
    }
    y
}

// The whole numbers from 0 up to one below `count`, as an array.
fn upto(count) {
    let all = [];
    for i in 0..count { all.push(i); }
    all
}
