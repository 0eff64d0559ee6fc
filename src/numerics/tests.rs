use proptest::prelude::*;

use super::*;
use crate::model::Named;
use crate::simd::Isa;

const STARTS: [usize; 10] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];

fn stencil(values: &[f64]) -> Stencil<'_, 1> {
    Stencil { fields: [values], starts: &STARTS, linear: None, shocks: true }
}

fn faces(reconstruction: Reconstruction, isa: Isa, values: &[f64]) -> [[f64; 24]; 2] {
    let [mut low, mut high] = [[0.0; 24]; 2];
    reconstruction.apply(isa, &stencil(values), &mut low, &mut high);
    [low, high]
}

fn reconstructions() -> impl Iterator<Item = Reconstruction> {
    Reconstruction::NAMES.iter().map(|entry| entry.1)
}

fn close(a: &[f64], b: &[f64], tolerance: f64) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() <= tolerance)
}

/// WENO5 at the high face, as Jiang and Shu wrote it.
fn textbook_weno5([a, b, c, d, e]: [f64; 5]) -> f64 {
    let candidates =
        [(2.0 * a - 7.0 * b + 11.0 * c) / 6.0, (-b + 5.0 * c + 2.0 * d) / 6.0, (2.0 * c + 5.0 * d - e) / 6.0];
    let forms =
        [(a - 2.0 * b + c, a - 4.0 * b + 3.0 * c), (b - 2.0 * c + d, b - d), (c - 2.0 * d + e, 3.0 * c - 4.0 * d + e)];
    let weights =
        [0, 1, 2].map(|k| [0.1, 0.6, 0.3][k] / (13.0 / 12.0 * forms[k].0.powi(2) + 0.25 * forms[k].1.powi(2)).powi(2));
    (0..3).map(|k| weights[k] * candidates[k]).sum::<f64>() / weights.iter().sum::<f64>()
}

proptest! {
    #![proptest_config(crate::seeded(100))]

    #[test]
    fn reconstructions_equal_the_scalar_path(values in prop::collection::vec(-1.0..1.0, 40)) {
        for (reconstruction, isa) in reconstructions().flat_map(|r| Isa::available().into_iter().map(move |isa| (r, isa))) {
            let (found, expected) = (faces(reconstruction, isa, &values), faces(reconstruction, Isa::Scalar, &values));
            prop_assert!(close(found.as_flattened(), expected.as_flattened(), 1e-12), "{reconstruction:?} on {}", isa.name());
        }
    }

    #[test]
    fn weno5_is_the_textbook_one(values in prop::collection::vec(-1.0..1.0, 40)) {
        let [low, high] = faces(Reconstruction::Weno5, Isa::best(), &values);
        for cell in 0..24 {
            prop_assert!((high[cell] - textbook_weno5(std::array::from_fn(|k| values[cell + k]))).abs() < 1e-9);
            prop_assert!((low[cell] - textbook_weno5(std::array::from_fn(|k| values[cell + 4 - k]))).abs() < 1e-9);
        }
    }

    /// Each face keeps the outgoing characteristic of both its sides, and each cell gains the difference of its faces.
    #[test]
    fn sweeps_solve_riemann_problems_and_take_their_differences(e in prop::collection::vec(-1.0..1.0, 56), h in prop::collection::vec(-1.0..1.0, 56), z in prop::collection::vec(0.1..9.0, 56), uniform in any::<bool>(), left_handed in any::<bool>(), along in any::<bool>()) {
        let (z, handedness) = (if uniform { vec![z[0]; 56] } else { z }, if left_handed { -1.0 } else { 1.0 });
        let impedance = if uniform { Impedance::Uniform(z[0]) } else { Impedance::Varying(&z) };
        for (reconstruction, isa) in reconstructions().flat_map(|r| Isa::available().into_iter().map(move |isa| (r, isa))) {
            let starts: Vec<usize> = (8..19).collect();
            let problems = |shift: usize| {
                let cells = Stencil { fields: [&e[..], &h], starts: &starts[shift..], linear: None, shocks: true };
                Problems { isa, reconstruction, handedness, cells, impedance, width: 16, upcoming: &[] }
            };
            let (mut kept, mut d, mut b) = (Kept::default(), [0.0; 16], [2.0; 16]);
            let drive = &mut Drive { scale: 0.3, base: [Some(&[1.0; 16]), None], out: [&mut d, &mut b] };
            let [e_star, h_star] = if along {
                problems(0).along(Some(&mut kept), drive);
                kept.faces().map(|twice| twice[..17].to_vec())
            } else {
                // The rows of this sweep are one row, shifted.
                problems(0).begin_across(&mut kept);
                let low = kept.faces().map(|twice| twice[0]);
                problems(1).across(&mut kept, drive);
                [0, 1].map(|side| [&low[side..=side], &kept.faces()[side][..16]].concat())
            }
            .map(|twice| Vec::from_iter(twice.iter().map(|value| value / 2.0)));
            let [[e_left, e_right], [h_left, h_right]] = [&e, &h].map(|u| [faces(reconstruction, isa, &u[8..])[1], faces(reconstruction, isa, &u[9..])[0]]);
            let z = &z[7 + reconstruction.reach()..];
            for face in 0..17 {
                prop_assert!((e_star[face] - e_left[face] + handedness * z[face] * (h_star[face] - h_left[face])).abs() < 1e-12);
                prop_assert!((e_star[face] - e_right[face] - handedness * z[face + 1] * (h_star[face] - h_right[face])).abs() < 1e-12);
            }
            for cell in 0..16 {
                prop_assert!((d[cell] - 1.0 - 0.3 * (h_star[cell + 1] - h_star[cell])).abs() < 1e-12);
                prop_assert!((b[cell] - 2.0 - 0.3 * (e_star[cell + 1] - e_star[cell])).abs() < 1e-12);
            }
        }
    }
}

#[test]
fn linear_reconstructions_are_exact_for_polynomials_of_their_degree() {
    for reconstruction in reconstructions().filter(|reconstruction| reconstruction.is_linear()) {
        let (reach, degree) = (reconstruction.reach(), 2 * reconstruction.reach() as i32 - 2);
        let x = |face: usize| (face as f64 - 15.0) / 15.0;
        let means: Vec<f64> = (0..40)
            .map(|cell| 15.0 * (x(cell + 1).powi(degree + 1) - x(cell).powi(degree + 1)) / f64::from(degree + 1))
            .collect();
        let exact: Vec<f64> = (reach - 1..).take(25).map(|face| x(face).powi(degree)).collect();
        let [low, high] = faces(reconstruction, Isa::best(), &means);
        assert!(close(&low, &exact, 1e-13) && close(&high, &exact[1..], 1e-13), "{reconstruction:?}");
    }
}

/// One step of y′ = rate(t, y) for eight values at once.
fn step(stepper: Stepper, isa: Isa, start: [f64; 8], dt: f64, rate: impl Fn(f64, [f64; 8]) -> [f64; 8]) -> [f64; 8] {
    let mut registers = [[f64::NAN; 8]; 4];
    registers[START] = start;
    for &Stage { time, from, other, to, weights, share } in stepper.stages() {
        assert!(![START, from, other].contains(&to) && (0.0..=1.0).contains(&time));
        let (from, other) = (registers[from], registers[other]);
        let term = Difference { scale: share * dt, high: &rate(time * dt, from), low: &[0.0; 8] };
        update(isa, &mut registers[to], &from, &[term], Some(&Blend { weights, start: &start, other: &other }));
    }
    registers[END]
}

#[test]
fn steppers_have_their_order() {
    // These equations have no special structure; their reference is the same step, fifty times shorter.
    let rate = |start: f64| {
        move |t: f64, y: [f64; 8]| {
            std::array::from_fn(|k| -2.0 * (start + t) * y[k] * y[k ^ 1] + y[k] * (start + t + k as f64).cos())
        }
    };
    for (stepper, expected) in [(Stepper::Ssprk4, 4.0), (Stepper::Rk5, 5.0)] {
        for isa in Isa::available() {
            let solve = |steps: u32| {
                (0..steps).fold([1.0; 8], |y, done| {
                    step(stepper, isa, y, 1.0 / f64::from(steps), rate(f64::from(done) / f64::from(steps)))
                })[0]
            };
            let order = ((solve(20) - solve(2000)) / (solve(40) - solve(2000))).log2();
            assert!((-0.1..0.2).contains(&(order - expected)), "{stepper:?}: {order}");
        }
    }
}

/// What one step multiplies y by, if y′ = (re + i im) y.
fn gain(stepper: Stepper, re: f64, im: f64) -> [f64; 2] {
    let y = step(stepper, Isa::Scalar, [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0], 1.0, |_, y| {
        [re * y[0] - im * y[1], re * y[1] + im * y[0], 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
    });
    [y[0], y[1]]
}

#[test]
fn rk5_has_eighth_order_on_an_oscillation() {
    let miss = |angle: f64| {
        let [re, im] = gain(Stepper::Rk5, 0.0, angle);
        (re - angle.cos()).hypot(im - angle.sin())
    };
    assert!(miss(0.25) < 2e-12 && miss(0.5) > 500.0 * miss(0.25), "{} {}", miss(0.25), miss(0.5));
}

#[test]
fn the_stated_stability_limits_are_the_true_ones() {
    for reconstruction in reconstructions().filter(|reconstruction| reconstruction.is_linear()) {
        // The rate of each Fourier mode of upwind advection, as a complex number.
        let modes = Vec::from_iter((1..=314).map(|k| {
            [f64::cos, f64::sin].map(|wave| {
                let phase = |cell| f64::from(k) / 100.0 * (f64::from(cell) - reconstruction.reach() as f64);
                let [_, high] = faces(reconstruction, Isa::Scalar, &Vec::from_iter((0..40).map(phase).map(wave)));
                high[0] - high[1]
            })
        }));
        for &(_, stepper) in Stepper::NAMES {
            let (limit, weights) = (stepper.stability_limit(reconstruction), stepper.rate_weights());
            // The CFL number is spent on the waves, on damping and on oscillation.
            let growth = |[cfl, damping, oscillation]: [f64; 3]| {
                let gains = modes.iter().map(|[re, im]| {
                    gain(stepper, cfl * re - damping / weights[0], cfl * im + oscillation / weights[1])
                });
                gains.map(|[re, im]| re.hypot(im)).fold(0.0, f64::max)
            };
            assert!(growth([limit + 0.015, 0.0, 0.0]) > 1.0 + 1e-6, "{reconstruction:?} {stepper:?}");
            for (waves, damping) in (0..=6).flat_map(|waves| (0..=6 - waves).map(move |damping| (waves, damping))) {
                let shares = [waves, damping, 6 - waves - damping].map(|sixths| limit * f64::from(sixths) / 6.0);
                assert!(growth(shares) <= 1.0 + 1e-12, "{reconstruction:?} {stepper:?} {shares:?}");
            }
        }
    }
}
