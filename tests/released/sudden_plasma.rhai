// A plasma that appears around a pulse doubles its frequency; the budget shows where the energy goes.
let plasma = drude(#{ wp: |t| if t > 10 { sqrt(3) * pi } else { 0 }, gamma: 0.02 });
let sim = solver(grid(#{ x: [0, 50], resolution: 24, boundary: "pml" }), medium(#{ poles: [plasma] }));
sim.add(pulse(#{ center: 14, width: 3, wavelength: 2 }));
let film = sim.add(history(#{ every: 0.1, fields: ["Hz"] }));
let books = sim.add(budget());
sim.run_until(40);
film.plot("sudden_plasma.png", #{ title: "Two waves leave, and a static magnetic field stays" });
books.plot("sudden_plasma_budget.png");
