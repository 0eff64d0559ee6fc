// A dipole flashes inside a tilted uniaxial crystal, in 3D: its wave front is an ellipsoid.
let eps = [[2.5, 1.5, 0], [1.5, 2.5, 0], [0, 0, 1]];
let side = [-3, 3];
let sim = solver(grid(#{ x: side, y: side, z: side, cells: param("cells", 48), boundary: "open" }), medium(#{ eps: eps }), #{ reconstruction: "upwind9" });
sim.add(source(#{ at: [0, 0, 0], Mz: gaussian_signal(#{ frequency: 0.2, width: 0.8, delay: 3.2 }) }));
sim.run_until(5.6);
sim.plot("crystal_dipole.png", #{ field: "Hz", slice: #{ z: 0 }, clim: [-0.3, 0.3] });
