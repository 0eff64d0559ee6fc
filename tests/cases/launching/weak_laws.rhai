// Laws in which constants cancel keep their digits in weak fields, such as the tails of a pulse.
import "../check" as check;

let line = grid(#{ x: [0, 30], resolution: 8 });
let sim = solver(line, medium(#{ D: |E| E + 1 - exp(-E) }));
sim.add(pulse(#{ center: 12, width: 1.5, amplitude: 0.1 }));
let energy = sim.energy();
sim.run_until(1);
check::relative("a saturating law: the energy", sim.energy(), energy, 1e-5);

// A law that bends and is straight again has lost no digits, and stays as it is.
let sim = solver(line, medium(#{ D: |E| E + 0.01 * tanh(E) }));
sim.add(pulse(#{ Ey: 3 }));
check::near("a sound law: D", sim.field("Dy").max(), 3 + 0.01 * tanh(3), 1e-14);

// Each has the slope 2 at E = 0, where a faint pulse travels at 1/√2.
for row in [
    ["exp", #{ D: |E| E + 1 - exp(-E) }],
    ["ln", #{ D: |E| E + ln(1 + E) }],
    ["a square", #{ D: |E| (1 + E)^2 - 1 }],
    ["sqrt", #{ D: |E| 4 * (sqrt(1 + E) - 1) }],
    ["a fraction, in part of the grid", #{ D: |E, x| if x > 10 { E + 1 - 1 / (1 + E) } else { 2 * E } }],
    ["on the magnetic side", #{ B: |H| H + 1e3 * (1 - exp(-H / 1e3)) }],
] {
    for form in ["conservative", "nonconservative"] {
        let sim = solver(line, medium(row[1]), #{ form: form });
        sim.add(pulse(#{ center: 12, width: 1.5, amplitude: 1e-14 }));
        sim.run_until(2 * sqrt(2));
        check::relative(`a faint pulse, ${row[0]}, ${form}`, sim.field("Ey").at(14), 1e-14, 1e-4);
    }
}
