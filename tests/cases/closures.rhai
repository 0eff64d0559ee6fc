// Closures of every habit compile, and equal what the interpreter gives.
import "check" as check;
import "modules/profiles" as profiles;

const SCALE = 0.5;
fn ramp(u) { if u < 0 { return 0; } if u > 1 { return 1; } u * SCALE }
fn inside(x, layer) { x >= layer.from && x < layer.to }
fn tower(x, depth) { if depth == 0 { x } else { sin(tower(x, depth - 1)) } }

let layers = [];
for i in 0..200 { layers.push(#{ from: i / 20, to: i / 20 + 0.03, eps: 1.5 + i / 100 }); }
let values = layers.map(|layer| layer.eps);
let helper = |u| 1 + u^2;

let closures = #{
    overwriting: |x, t| { let e = 1; for l in layers { if x >= l.from && x < l.to { e = l.eps; } } e },
    returning: |x, t| { for l in layers { if inside(x, l) { return l.eps; } } 1 },
    breaking: |x, t| { let e = 1; for l in layers { if x < l.to { e = l.eps; break; } } e },
    skipping: |x, t| { let e = 1; for l in layers { if x < l.from { continue; } if x < l.to { e = l.eps; } } e },
    moving: |x, t| { let e = 1; for l in layers { if abs(x - 0.3 * t - l.from) < 0.015 { e = l.eps; } } e },
    overlapping: |x, t| { let e = 1; for k in 1..60 { if sin(k * x / 30 + 0.01 * t) > 0.3 { e += 0.1; } } e },
    indexing: |x, t| { let k = 0; for i in 0..layers.len() { if x > layers[i].from { k = i; } } values[k] },
    reducing: |x, t| layers.reduce(|total, l| total + if inside(x, l) { l.eps } else { 0 }, 1),
    flags: |x, t| { let e = 1; for l in layers { let hit = x > l.from && x < l.to; e += hit * l.eps; } e },
    helpers: |x, t| helper(ramp(x - t)) + helper.call(ramp(t)) + tower(x, 30)^2,
    maps: |x, t| { let p = if x < 3 { #{ n: 1, k: [0, 1] } } else { #{ n: 2, k: [3, 4] } }; p.n^2 + p.k[1] },
    names: |x, t| { let kind = if x < 3 { "air" } else { "glass" }; if kind == "air" { 1 } else { 2.25 } },
    sharing: |x, t| { let e = 1; let raise = |by| { e += by; }; if x > 4 { raise(2); } if t > 1 { raise(1); } e },
    periodic: |x, t| if x % 2 < 1 != (to_int(t) % 2 == 0) { 2 + sign(x - 5) / 2 } else { 3 + round(x) - floor(t) / 9 },
    guarded: |x, t| { if x < -1 { throw "outside"; } 2 + max(sqrt(x), 1) - min(t, 0.5) },
    imported: profiles::bump(4, 0.5),
    library: layer_stack(#{ start: 1, layers: [[0.02, 4], [0.02, |t| 2 + sin(t)]], repeat: 100 }),
};
for name in closures.keys() {
    let eps = closures[name];
    let material = medium(#{ eps: eps });
    let sim = solver(grid(#{ x: [0, 10], cells: 331 }), material);
    sim.run_until(1.37);
    let field = sim.field("eps");
    let xs = field.x;
    let gap = max(field.values.map(|value, i| abs(value - value_at(eps, xs[i], 0, 0, 1.37))));
    check::holds(`${name}: compiled, and equal to the interpreter`, material.to_string().contains("(compiled)") && gap < 1e-13);
}

// Parameters bind by name, and captures are frozen.
let height = 1;
let frozen = medium(#{ eps: |t, y, x| height + x + 10 * y + 100 * t });
height = 50;
let sim = solver(grid(#{ x: [0, 1], y: [0, 1], cells: 16 }), frozen);
sim.run_until(0.25);
check::near("binding by name, with a frozen capture", sim.field("eps").at(0.5, 0.25), 29, 1e-12);

// A callback and a reference may capture the solver that calls them.
let times = [];
sim.every(0.1, || times.push(sim.t));
sim.run_until(0.6);
check::holds("callbacks at the multiples of 0.1", times.map(|t| to_int(round(t * 1e9))) == [300000000, 400000000, 500000000, 600000000]);
check::below("a reference that reads the solver", sim.field("eps").error(|x, y| 1 + x + 10 * y + 100 * sim.t).max, 1e-12);

// Two hundred rods, each of which may overlap any other.
let rods = [];
for i in 0..200 { rods.push([circle(#{ center: [0.5 + i % 20, 0.5 + floor(i / 20)], radius: 0.3 }), 4]); }
let sim = solver(grid(#{ x: [0, 20], y: [0, 10], resolution: 12 }), medium(#{ eps: regions(1, rods) }));
sim.add(pulse(#{ Ez: 1 }));
check::relative("the mean eps of 200 rods, by cut cells", sim.field("Dz").mean(), 1 + 3 * pi * 0.09, 2e-3);
