//! Perfect conductors inside the grid lie where they are drawn, and let nothing through.

use crate::support::Desk;

cases!["tests/cases/conductors": cavities, energy, fillings, mie, readings, thin_foil];

#[test]
fn an_interpreted_shape_gives_the_same_fields() {
    let ran = Desk::new()
        .script(
            "let radii = [0.83];
            let fields = [|x, y| hypot(x, y) > 0.83, |x, y| hypot(x, y) > radii[to_int(abs(x) / 9)]].map(|shape| {
                let sim = solver(grid(#{ x: [-1, 1], y: [-0.9, 1.1], cells: 24 }), medium(#{ pec: shape }));
                sim.add(pulse(#{ Hz: |x, y| exp(-9 * (x - 0.2)^2 - 9 * y^2) }));
                sim.run_until(3);
                sim.field(\"Hz\")
            });
            print((fields[0] - fields[1]).norm(inf) < 1e-9);",
        )
        .passed();
    assert!(ran.out == "true\n" && ran.err.contains("cannot be compiled"), "{}{}", ran.out, ran.err);
}
