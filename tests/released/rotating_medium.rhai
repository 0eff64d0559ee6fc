// A pulse meets three spots of high index that circle at half the speed of light; as an animation.
let spots = rotating_gaussian(#{ delta: 1.5, center: [0, 0], radius: 2.5, width: 1, omega: 0.2, count: 3 });
let g = grid(#{ x: [-10, 10], y: [-6, 6], resolution: 16, boundary: "open" });
let sim = solver(g, medium(#{ eps: spots }), #{ reconstruction: "upwind7" });
sim.add(pulse(#{ center: [-7, 0], width: [1.2, 3], wavelength: 1.5, polarization: "z" }));
let film = sim.add(history(#{ every: param("every", 0.25), fields: ["Ez", "eps"] }));
sim.run_until(15);
film.plot("rotating_medium.gif");
sim.plot("rotating_medium.png");
