// The paper's moving bump, and variations of it. Prints one line of JSON.
let cells = param("cells", 512);
let axes = param("axes", 2);
let kind = param("medium", "moving");
let scheme = param("scheme", "weno5");
let output = param("output", "");

let bump = |x, y, t| 1.5 + 0.15 * exp(-((x - 25 - 0.59 * t) / 5)^2 - if axes > 1 { ((y - 90) / 25)^2 } else { 0 });
let slant = |x, y, t| (x - 25 - 0.59 * t + 0.1 * y) / 5;
let eta = switch kind {
    "frozen" => |x, y| bump(x, y, 0),
    "tanh" => |x, y, t| 1.65 + 0.15 * tanh(slant(x, y, t)),
    "erf" => |x, y, t| 1.65 + 0.15 * erf(slant(x, y, t)),
    "disc" => |x, y, t| if hypot(x - 50 - 0.3 * t, y - 90) < 30 { 1.65 } else { 1.5 },
    "table" => {
        sample(|x| 1.65 + 0.15 * tanh(x), #{ x: [-40, 40] }).save("profile.csv");
        let profile = table("profile.csv");
        |x, y, t| profile.at(slant(x, y, t))
    }
    _ => bump,
};
let extent = #{ x: [0, if axes == 1 { 300 } else { 180 }], cells: cells };
if axes > 1 { extent.y = [0, 180]; }
if axes > 2 { extent.z = [0, 180]; }
let open = param("open", false);
if open { extent.boundary = "pml"; }
let material = medium(if kind == "saturable" { #{ D: saturable(#{ eps: eta, chi3: 0.1, saturation: 1 }), mu: eta } } else { #{ eps: eta, mu: eta, chi2: if kind == "mixed" { 0.05 } else { 0 }, chi3: if kind in ["kerr", "mixed"] { 0.1 } else { 0 } } });
let sim = solver(grid(extent), material, if scheme == "fdtd" { #{ method: scheme } } else { #{ reconstruction: scheme, stepper: param("stepper", "ssprk4") } });
sim.add(pulse(#{ center: 10, width: 2, profile: |y| if axes > 1 { cos(pi * (y - 90) / 180) } else { 1 } }));
// Fields in every cell, so that no row is skipped as dark.
if param("filled", false) { sim.add(pulse(#{ Ey: |x| 0.1 * sin(x / 10) })); }
if open { sim.add(source(#{ at: [90, 90], Jy: |t| sin(t) })); }
let every = param("record_every", 0.0);
if every > 0 { sim.record("frames.h5", #{ every: every }); }

let start = timestamp();
sim.run_until(param("end", 20));
print(`{"seconds": ${start.elapsed}, "steps": ${sim.steps}}`);
if output != "" { sim.field("Ey").save(output); }
