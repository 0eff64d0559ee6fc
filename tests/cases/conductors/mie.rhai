// A line source at r = a beside a solid cylinder of radius 1. By Mie's series, the cylinder multiplies its field by
// 1 − Σ c_m H_m(ka) H_m(kr) exp(imφ) / H_0(k |r − a|), with c_m = J_m(k)/H_m(k) for Ez and J_m'(k)/H_m'(k) for Hz.
import "../check" as check;

// For k = π and a = 1.8, summed with SciPy.
let places = [[1.3, 0.6], [0, 1.5], [-1.6, 0]];
let series = #{
    Ez: [[1.188791, -0.593719], [0.204335, -0.167848], [-0.018138, -0.001157]],
    Hz: [[0.982577, 0.535798], [1.095875, -0.057915], [-0.434591, 0.189518]],
};

let heard = |material, name, shift| {
    let sim = solver(grid(#{ x: [shift - 2, shift + 2.5], y: [-2 - shift, 2 - shift], resolution: 12, boundary: "pml" }), medium(material), #{ method: "staggered" });
    let current = #{ at: [1.8, 0] };
    current[if name == "Ez" { "Jz" } else { "Mz" }] = |t| exp(-(t - 4)^2) * sin(pi * (t - 4));
    sim.add(source(current));
    let points = places.map(|at| sim.add(fourier(#{ at: at, omega: pi, fields: [name] })));
    sim.run_until(24);
    points.map(|point| [point.field(name), point.phase(name)])
};
for name in ["Ez", "Hz"] {
    let free = heard.call(#{}, name, 0);
    for shift in [0, 0.031] {
        let errors = heard.call(#{ pec: |x, y| x^2 + y^2 < 1 }, name, shift).map(|value, i| {
            let size = value[0] / free[i][0];
            let angle = value[1] - free[i][1];
            hypot(size * cos(angle) - series[name][i][0], size * sin(angle) - series[name][i][1])
        });
        check::below(`${name}, 12 cells a radius, shifted by ${shift}`, max(errors), 1.5e-3);
    }
}
