//! The weights by which a sheet reads the field around it, and spreads its current.
//!
//! The field has a kink at a sheet. Smooth weights miss some of the energy in that, as if an inductance
//! L = ΣΣ wᵢ wⱼ G(i − j) were lacking in series; G is the grid's version of |x|/2. So sixth differences are added to the
//! weights of interpolation until L = 0. The sheet then has third order, wherever it lies.

use std::f64::consts::PI;

use crate::model::{Sheet, Side};
use crate::numerics::quadrature::lagrange;
use crate::numerics::{TAPS, midpoint_weights};
use crate::schemes::setup::Setup;

type Weights = [f64; TAPS];

const SIXTH_DIFFERENCE: [f64; 7] = [1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0];
const WAVENUMBERS: usize = 256;

/// The grid's responses, from the wavenumbers k and what its differences make of them.
struct Responses(Vec<[f64; 2]>);

impl Responses {
    fn new(order: usize) -> Responses {
        let slopes = midpoint_weights(order)[1];
        let seen =
            |k: f64| (0..order).map(|tap| slopes[tap] * (k * (tap as f64 - 0.5 * (order - 1) as f64)).sin()).sum();
        Responses(
            (0..WAVENUMBERS)
                .map(|index| (index as f64 + 0.5) * PI / WAVENUMBERS as f64)
                .map(|k| [k, seen(k)])
                .collect(),
        )
    }

    fn mean(&self, of: impl Fn(f64, f64) -> f64) -> f64 {
        self.0.iter().map(|&[k, seen]| of(k, seen)).sum::<f64>() / WAVENUMBERS as f64
    }

    /// G at whole distances.
    fn kink(&self) -> Weights {
        let rise = |distance: f64| self.mean(|k, seen| (1.0 - (k * distance).cos()) / (seen * seen));
        let offset = 12.0 - rise(24.0);
        std::array::from_fn(|distance| rise(distance as f64) + offset)
    }

    /// Its slope, at half distances.
    fn step(&self, distance: f64) -> f64 {
        self.mean(|k, seen| (k * distance).sin() / seen)
    }
}

fn inner(a: Weights, b: Weights) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn plus(a: Weights, factor: f64, b: Weights) -> Weights {
    std::array::from_fn(|tap| a[tap] + factor * b[tap])
}

/// For a place between the two middle points: the weights of interpolation, and the two sixth differences.
fn parts(share: f64) -> [Weights; 3] {
    let nodes = [-2.0, -1.0, 0.0, 1.0, 2.0, 3.0];
    let difference =
        |first: usize| std::array::from_fn(|tap| SIXTH_DIFFERENCE.get(tap.wrapping_sub(first)).map_or(0.0, |own| *own));
    [
        std::array::from_fn(|tap| if (1..7).contains(&tap) { lagrange(&nodes, tap - 1, share) } else { 0.0 }),
        difference(0),
        difference(1),
    ]
}

/// The least of the weights `base + α direction` whose L is zero.
fn without_inductance(responses: &Responses, base: Weights, direction: Weights) -> Weights {
    let kink = responses.kink();
    let form = |a: Weights, b: Weights| {
        inner(a, std::array::from_fn(|i| inner(b, std::array::from_fn(|j| kink[i.abs_diff(j)]))))
    };
    let [a, b, c] = [form(direction, direction), form(base, direction), form(base, base)];
    let [first, second] =
        [-1.0, 1.0].map(|sign| plus(base, (sign * (b * b - a * c).max(0.0).sqrt() - b) / a, direction));
    if inner(first, first) < inner(second, second) { first } else { second }
}

/// The first point that one side's tangential components read, which may lie beyond a wall, and the weights from it on.
pub fn sheet_weights(setup: &Setup, sheet: &Sheet, side: Side) -> (isize, Weights) {
    let (line, responses) = (&setup.grid.axes()[sheet.axis], Responses::new(setup.settings.order));
    let on_faces = (sheet.position - line.low) / line.step();
    let places = [on_faces - 0.5, on_faces];
    let alone = |place: f64| {
        let [smooth, low, high] = parts(place - place.floor());
        without_inductance(&responses, smooth, plus(low, place - place.floor(), plus(high, -1.0, low)))
    };
    let place = places[side as usize];
    if side == Side::Electric || !sheet.has_side(Side::Electric) {
        return (place.floor() as isize - 3, alone(place));
    }
    // A magnetic current makes E jump, and the electric one must read the mean of its two sides.
    let (electric, offset) = (alone(places[0]), places[0].floor() + 0.5 - place.floor());
    let felt =
        std::array::from_fn(|j| inner(electric, std::array::from_fn(|i| responses.step(i as f64 - j as f64 + offset))));
    let [smooth, low, high] = parts(place - place.floor());
    let [of_low, of_high] = [low, high].map(|own| inner(felt, own));
    let (seen, unseen) =
        (plus(low.map(|own| own * of_low), of_high, high), plus(low.map(|own| own * of_high), -of_low, high));
    (
        place.floor() as isize - 3,
        without_inductance(&responses, plus(smooth, -inner(felt, smooth) / inner(felt, seen), seen), unseen),
    )
}
