// Complex fields against closed forms.
import "../check" as check;

let wave = sample(|x| exp(3j * x), #{ x: [0, 2] });
let x = sample(|x| x, wave);
check::below("a real field times 1j", (exp(3j * x) - wave).norm(inf), 1e-15);
check::below("products and quotients", (wave * conj(wave) - 1).norm(inf) + (1 / wave - conj(wave)).norm(inf), 1e-15);
check::below("parts", (complex(wave.re, wave.im) - abs(wave) * exp(1j * arg(wave))).norm(inf) + x.im.norm(), 1e-15);
check::near("at", wave.at(0.777), exp(3j * 0.777), 1e-13);
check::near("integral", wave.integral(), (exp(6j) - 1) / 3j, 1e-5);
check::below("derivative", wave.derivative().error(|x| 3j * exp(3j * x)).max, 1e-9);
check::near("error of a real field against a complex closure", wave.re.error(|x| exp(3j * x)).max, 1, 1e-4);
check::holds("items", wave[-1] == wave.values[512] && wave.len == 513 && wave.x[512] == 2 && wave.named("a").name == "a");
let total = 0;
for value in wave { total += value; }
check::near("iteration", total, wave.sum(), 1e-12);
check::near("series", series([2, 0, 1], [2j, 0, 1j]).at(0.5), 0.5j, 1e-15);

let plane = sample(|x, t| exp(1j * (4 * x + 7 * t)), #{ x: [0, 20], t: [0, 12], points: 129 });
check::below("a cut and a crop", plane.slice(#{ t: 1.5, x: [2, 5] }).error(|x, t| exp(1j * (4 * x + 7 * t))).max, 1e-12);
let top = plane.spectrum().argmax();
check::below("the spectrum tells the sign of a frequency", hypot(top[0] + 7, top[1] - 4), 0.01);
let ringing = sample(|t| 2j * exp(-(0.1 - 2j * pi * 0.7) * t) + exp(-(0.02 + 2j * pi * 0.4) * t), #{ t: [0, 20] });
let modes = ringing.resonances(#{ frequency: [-1, 1] });
check::below("resonances", abs(modes[0].frequency + 0.7) + abs(modes[0].amplitude * exp(1j * modes[0].phase) - 2j) + abs(modes[1].decay - 0.02), 1e-8);
check::near("spectrogram", sample(|t| 3 * exp(5j * t), #{ t: [0, 20] }).spectrogram(6).at(-5, 10), 3, 1e-3);

// A sheet of current K = sin ωt = Re(i exp(−iωt)) radiates E = −(K/2) exp(ik|x − x₀|).
let sim = solver(grid(#{ x: [0, 4], resolution: 32, boundary: "pml" }), medium(#{}), #{ method: "staggered" });
sim.add(source(#{ at: 1, Jy: continuous_wave(#{ frequency: 1 }) }));
let steady = sim.add(fourier(#{ at: #{ x: [2, 4] }, frequency: 1, during: [10, 14] }));
sim.run_until(14);
check::below("a monitor's complex amplitude", steady.complex("Ey").error(|x| -0.5j * exp(2j * pi * (x - 1))).max, 1e-4);
