// A sharp index front that moves: both the reflected and the transmitted wave are Doppler shifted.
//
// For eps 1|4 and a front slower than light on both sides, r = −(1 − v)/(3(1 + v)) and t = 2(1 − v)/(3(1 − 2v)).
let v = param("velocity", -0.25);
let eps = moving_front(#{ position: 22, velocity: v, right: 4 });
let sim = solver(grid(#{ x: [0, 40], resolution: 40, boundary: "open" }), medium(#{ eps: eps }), #{ reconstruction: "upwind5" });
sim.add(pulse(#{ center: 7, width: 2, wavelength: 2.5 }));
let film = sim.add(history(#{ every: 0.125 }));
sim.run_until(26);
film.plot("moving_front.png", #{ title: `A front that moves at ${v} c` });
