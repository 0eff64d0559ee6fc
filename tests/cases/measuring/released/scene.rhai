// The run that wrote `monitors.h5` beside this file, at t = 6, with the first release. That file is never written anew.

// A pulse that is halfway through an open wall at that time, watched by each kind of monitor.
fn leaving() {
    let sim = solver(grid(#{ x: [0, 12], cells: 120, boundary: "open" }), medium(#{}), #{ reconstruction: "upwind9", cfl: 1 });
    sim.add(pulse(#{ center: 6, width: 1.5 }));
    let monitors = #{
        probe: probe(#{ at: 11.03 }),
        fourier: fourier(#{ at: 11.03, omega: [0, 1] }),
        windowed: fourier(#{ at: 11.03, omega: 0, during: [0, 10] }),
        flux: flux(#{ at: 11.03, omega: 1 }),
        budget: budget(),
    };
    sim.add(monitors.values());
    monitors + #{ sim: sim }
}
