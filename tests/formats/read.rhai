// Opens a file of each format version, and compares it with the closed form of its run.
import "../cases/check" as check;
import "scene" as scene;

let frames = load("result_1.h5");
let field = frames.field("Ez");
check::holds("result 1: coordinates", frames.t == [0, 0.5, 1] && field.shape == [3, 32, 3] && field.x[0] == 1 / 32);
check::below("result 1: Ez", (field - sample(|x, t| cos(pi * x) * cos(pi * t / 2), field)).norm(inf), 1e-7);
check::below("result 1: Hy, eps and mu", (frames.field("Hy") + sample(|x, t| 2 * sin(pi * x) * sin(pi * t / 2), field)).norm(inf) + (frames.field("eps") - 4 * frames.field("mu")).norm(inf), 1e-7);

let run = scene::plasma();
run[0].restore("checkpoint_1.h5");
check::holds("checkpoint 1: the clock", run[0].t == 0.5 && run[0].steps == 26);
run[0].run_until(1);
let w = sqrt(4 - 0.04);
let exact = |t| exp(-0.2 * t) * (cos(w * t) + 0.2 / w * sin(w * t));
for row in [["probe", run[1].field("Ey")], ["history", run[3].field("Ey").slice(#{ x: 20 })]] {
    check::below(`checkpoint 1: ${row[0]}`, (row[1] - sample(exact, row[1])).norm(inf) + row[1].t[0], 1e-6);
}
// ∫E dt = (J + γ∫J dt) / ωp², with J = −E′.
check::near("checkpoint 1: transform", run[2].real("Ey"), (4 / w * exp(-0.2) * sin(w) + 0.4 * (1 - exact(1))) / 4, 1e-6);

let other = solver(run[0].grid, run[0].medium, #{ max_dt: 0.02, stepper: "rk5" });
let refusal = "";
try { other.restore("checkpoint_1.h5"); } catch (error) { refusal = `${error}`; }
check::holds("checkpoint 1: its stepper", refusal.contains("`stepper` is ssprk4 in the checkpoint, but rk5 here"));

// The numbers are those that the first release printed as it wrote each file.
let sim = scene::lit_glass();
sim.restore("checkpoint_1_poles.h5");
check::near("checkpoint 1 with poles: D", sim.field("Dy").integral(), -0.25282224298202116, 1e-12);
sim.run_until(30);
check::below("  its source is matched from then on", sim.field("Ey").slice(#{ x: [0, 0.2] }).norm(inf), 5e-3);

let sim = scene::replaced_crystal();
sim.restore("checkpoint_1_crystal.h5");
check::near("checkpoint 1 in a crystal: the energy", sim.energy(), 0.12635046400684238, 1e-12);
sim.run_until(1);

let run = scene::bloch_wave();
run[0].restore("checkpoint_2.h5");
check::below("checkpoint 2: the complex field", run[0].complex("Ez").error(|x| exp(1j * (2 * x - 2.5 * 0.5))).max, 1e-7);
run[0].run_until(1);
check::below("  its probe", run[1].complex("Ez").error(|t| exp(1j * (1 - 2.5 * t))).max, 1e-7);
