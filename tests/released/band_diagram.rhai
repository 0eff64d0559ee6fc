// The band diagram of a photonic time crystal, with the growth rate in its momentum gaps.
let crystal = medium(#{ eps: |t| if mod(t, 1) < 0.5 { 1 } else { 3 } });
let diagram = bands(crystal, #{ period: 1, k: linspace(0, 14, 561) });
print(`the fastest growth is ${format(diagram.growth.max(), ".4f")}`);
plot(diagram, "band_diagram.png", #{ title: "Bands and momentum gaps" });
