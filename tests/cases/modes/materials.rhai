// Modes with loss, poles, tensors, sheets and smooth profiles.
import "../check" as check;
import "../modules/guides" as exact;

let omega = 2 * pi;
let strip = grid(#{ x: [0, 0.1], y: [-1.5, 1.5], resolution: 60, boundary: "pml" });
let core = |inner, outer| |y| if abs(y - 0.004) < 0.2 { inner } else { outer };
let first = |material, axis| solver(strip, medium(material)).modes(#{ at: 0, omega: omega, polarization: axis })[0];
let compare = |name, mode, index, tolerance| {
    check::below(`${name}: n_eff`, abs(mode.n_eff / index(omega) - 1), tolerance);
    check::relative("  and n_group", mode.n_group, exact::group_index(index, omega), 3 * tolerance);
};

for axis in ["z", "y"] {
    let slab = |eps| |w| exact::slab(eps(w), 1, 0.2 * w, 0, axis == "y");
    compare(`a conducting core, E along ${axis}`, first(#{ eps: core(4, 1), sigma: core(0.5, 0) }, axis), slab(|w| 4 + 0.5j / w), 1e-3);
    for gamma in [0, 0.5] {
        let glass = #{ eps: core(2, 1), poles: [lorentz(#{ w0: 10, gamma: gamma, delta_eps: core(1.2, 0) })] };
        compare(`a Lorentz core, gamma = ${gamma}`, first(glass, axis), slab(|w| 2 + 120 / (100 - w^2 - 1j * gamma * w)), 1e-3);
    }
}
check::holds("without loss, n_eff is real", type_of(first(#{ eps: core(4, 1) }, "z").n_eff) == "f64");

// The surface of a metal: n² = ε/(ε + 1).
for wp in [20, 10] {
    let metal = #{ poles: [drude(#{ wp: |y| if y < 0.004 { wp } else { 0 }, gamma: 0.2 })] };
    let index = |w| { let eps = 1 - wp^2 / (w^2 + 0.2j * w); sqrt(eps / (eps + 1)) };
    compare(`a plasmon, wp = ${wp}`, first(metal, "y"), index, 2e-2);
}

// A gap of half-width a between two metals: tanh(γa) = −γ_m/εγ. It has one mode, whatever the cut cells carry.
let metal = |w| 1 - 900 / (w^2 + 0.3j * w);
let gap = #{ poles: [drude(#{ wp: |y| if abs(y) > 0.0262 { 30 } else { 0 }, gamma: 0.3 })] };
let modes = solver(grid(#{ x: [0, 0.02], y: [-0.3, 0.3], resolution: 200 }), medium(gap)).modes(#{ at: 0, omega: omega, count: 4 });
let index = |w| exact::root(|n| tanh(w * 0.0262 * sqrt(n^2 - 1)) + sqrt(n^2 - metal(w)) / metal(w) / sqrt(n^2 - 1), 1.5 + 0.01j);
compare("a metal gap", modes[0], index, 2e-3);
let film = #{ poles: [drude(#{ wp: |y| if abs(y) < 0.0262 { 30 } else { 0 }, gamma: 0.3 })] };
let fine = grid(#{ x: [0, 0.02], y: [-3, 3], resolution: 200, boundary: "pml" });
check::holds("  and a film has two", modes.len == 1 && solver(fine, medium(film)).modes(#{ at: 0, omega: omega, count: 4 }).len == 2);

// A sheet with χ guides E along it with the decay γ = χω²/2; one with free charges guides the other polarisation,
// with γ = 2ω²/wp².
let film = #{ sheets: [sheet(#{ at: #{ y: 0.004 }, chi: 0.3 })] };
compare("a sheet with chi", first(film, "z"), |w| hypot(1, 0.15 * w), 1e-3);
let gas = #{ sheets: [sheet(#{ at: #{ y: 0.004 }, poles: [drude(#{ wp: 2 })] })] };
compare("a sheet with free charges", first(gas, "y"), |w| hypot(1, w / 2), 1e-2);

// A crystal whose axes lean in the plane, between metal walls: Hz is uniform but for a phase, and n² = ε_yy.
let plates = grid(#{ x: [0, 0.1], y: [0, 0.2], resolution: 60, boundary: "pec" });
let leaning = solver(plates, medium(#{ eps: [[3, 0.8, 0], [0.8, 2, 0], [0, 0, 1]] }));
compare("a leaning crystal", leaning.modes(#{ at: 0, omega: omega, polarization: "y" })[0], |w| sqrt(2), 1e-3);

// In a smooth profile ε = 2 + sech²(y/a), with s(s + 1) = (ωa)², mode m has n² = 2 + ((s − m)/ωa)².
let graded = solver(strip, medium(#{ eps: |y| 2 + sech(y / 0.25)^2 }));
check::holds("a smooth guide runs in the wave scheme", graded.method == "wave");
let index = |w| sqrt(2 + ((sqrt(0.25 + (w / 4)^2) - 0.5) / (w / 4))^2);
compare("  its mode", graded.modes(#{ at: 0, omega: omega, polarization: "z" })[0], index, 1e-6);

// The medium is that of the solver's time, for weak light; and the guide may run along y, in SI.
let changing = solver(strip, medium(#{ eps: |y, t| if abs(y) < 0.2 { 3 + 10 * t } else { 1 }, chi3: 1 }));
changing.run_until(0.1);
compare("a changing core", changing.modes(#{ at: 0, omega: omega })[0], |w| exact::slab(4, 1, 0.2 * w, 0, false), 1e-4);
let metres = grid(#{ x: [-1.5e-6, 1.5e-6], y: [0, 1e-7], resolution: 60e6, boundary: "pml", units: "si" });
let upright = solver(metres, medium(#{ eps: |x| if abs(x - 4e-9) < 2e-7 { 4 } else { 1 } }));
let mode = upright.modes(#{ at: #{ y: 0 }, wavelength: 1e-6, polarization: "x" })[0];
check::near("in SI, along y", mode.n_eff, first(#{ eps: core(4, 1) }, "y").n_eff, 1e-9);
check::near("  it carries a watt for each metre", -(mode.field("Ex") * mode.field("Hz")).integral() / 2, 1, 2e-3);

// A range picks one of two guides.
let pair = solver(strip, medium(#{ eps: |y| if abs(y + 0.7) < 0.3 { 5 } else if abs(y - 0.7) < 0.2 { 4 } else { 1 } }));
compare("one guide of two", pair.modes(#{ at: #{ x: 0, y: [0, 1.5] }, omega: omega })[0], |w| exact::slab(4, 1, 0.2 * w, 0, false), 1e-4);
