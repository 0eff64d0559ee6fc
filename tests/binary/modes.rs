//! The modes of guides, their sources and ports.

use crate::support::Desk;

cases!["tests/cases/modes": launching, materials, ports, slab, strip];

const GUIDE: &str = "let box = grid(#{ x: [0, 2], y: [-1.5, 1.5], resolution: 16, boundary: \"pml\" });
    let sim = solver(box, medium(#{ eps: |y| if abs(y) < 0.2 { 4 } else { 1 } }));
    let wave = continuous_wave(#{ frequency: 1 });\n";

#[test]
fn what_makes_no_mode_is_refused_by_name() {
    for (call, words) in [
        ("sim.modes(#{ at: 1 })", "needs `omega`, `frequency` or `wavelength`"),
        ("sim.modes(#{ at: [1, 0], frequency: 1 })", "must be a plane across the guide"),
        ("sim.modes(#{ at: 3, frequency: 1 })", "outside the grid"),
        ("sim.modes(#{ at: 1, frequency: [1, 2] })", "must be a positive number"),
        ("sim.modes(#{ at: 1, frequency: 1, polarization: \"x\" })", "the axis of the guide"),
        ("sim.modes(#{ at: 1, frequency: 1, polarization: [0, 1, 1] })", "must lie along an axis"),
        ("sim.modes(#{ at: 1, frequency: 4 })", "the grid cannot carry"),
        ("sim.modes(#{ at: 1, frequency: 2e14 })", "the grid cannot carry"),
        ("sim.modes(#{ at: #{ y: 1 }, frequency: 1 })", "guides no mode"),
        ("sim.modes(#{ at: 1, frequency: 1 })[0].field(\"Sx\")", "there is no field"),
        ("mode_source(#{ at: 1, frequency: 1 })", "needs the option `signal`"),
        ("mode_source(#{ at: 1, frequency: 1, signal: wave, direction: \"y\" })", "must be \"x\" or \"-x\""),
        ("mode_source(#{ at: 1, frequency: 1, signal: wave, mode: -1 })", "a whole number, 0 or more"),
        ("port(#{ at: 1, frequency: [0, 1] })", "must be a positive number"),
        ("port(#{ at: 1, frequency: 1 }).forward(0)", "has seen nothing yet"),
        ("sim.add(port(#{ at: 1, frequency: 1 })).forward(1)", "its `count` is 1"),
        ("sim.add(sim.add(port(#{ at: 1, frequency: 1 })))", "already been added"),
    ] {
        Desk::new().script(&format!("{GUIDE}{call};")).failed(words);
    }
    for call in [
        "modes(#{ at: 1, frequency: 1 })",
        "add(port(#{ at: 1, frequency: 1 }))",
        "add(mode_source(#{ at: 1, frequency: 1, signal: 1 }))",
    ] {
        let oblique = "solver(grid(#{ x: [0, 2], cells: 40, k: #{ y: 1 } }), medium(#{}))";
        Desk::new().script(&format!("{oblique}.{call};")).failed("`k`");
    }
}

#[test]
fn doubtful_modes_are_warned_of() {
    for (call, words) in [
        ("sim.modes(#{ at: 1, frequency: 2 })", "is under-resolved"),
        ("sim.modes(#{ at: 1, frequency: 0.15 })", "lies beyond the edges"),
        ("sim.add(mode_source(#{ at: 1, frequency: 0.6, signal: wave }))", "the signal's frequency is about"),
        ("let p = sim.add(port(#{ at: 1, frequency: 1, count: 9 })); sim.run_until(0.1); p.forward(8)", "reads 0"),
    ] {
        assert!(Desk::new().script(&format!("{GUIDE}{call};")).passed().err.contains(words), "{call}");
    }
}

#[test]
fn modes_and_ports_are_drawn_and_saved() {
    let desk = Desk::new();
    desk.script(&format!(
        "{GUIDE}let modes = sim.modes(#{{ at: 1, frequency: 1, count: 2 }});
         let gate = sim.add(port(#{{ at: 1, frequency: [0.9, 1] }}));
         sim.run_until(0.1);
         plot(modes, \"modes.png\"); modes[0].plot(\"mode.png\"); gate.plot(\"port.png\");
         modes[0].save(\"mode.csv\"); gate.save(\"port.csv\");"
    ))
    .passed();
    let header = |name: &str| desk.read(name).lines().next().unwrap().to_owned();
    assert_eq!(header("mode.csv"), "y,Re Ez,Im Ez,Re Hx,Im Hx,Re Hy,Im Hy");
    assert_eq!(header("port.csv"), "frequency,Re forward 0,Im forward 0,Re backward 0,Im backward 0");
}
