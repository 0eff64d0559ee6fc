//! Looks for places where ε rises as μ falls, within a few cells.
//!
//! There the Riemann solver with each side's own impedance can add energy, and a stencil couples a small ε to a small μ
//! as if waves were faster than they are on either side. One impedance Z for all faces cures both: the scheme is then
//! that of a uniform medium, applied to E and H, and so can only lose energy. Its speed is max(1/(Zε), Z/μ).
//! Its upwinding is weakened, so that no side is damped much more than by its own impedance.

use crate::expr::{Deps, Formula, Graph, Interval, Line, PAD, Reuse, Sampler, Unary};
use crate::model::{Boundary, Side};
use crate::physics::Sampling;
use crate::schemes::curl::Crew;
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Extremes, Layout, State};
use crate::simd::extremes;

/// A second difference of ln ε or ln μ above this marks a sharp change.
const SHARP: f64 = 0.05;
/// Two cells are opposed if their differences of ln ε and of ln μ have a product below minus this.
const OPPOSED: f64 = 1e-3;
/// How far from a sharp change cells are compared.
const REACH: isize = 3;
/// A medium that changes is searched once in so many steps, since what grows within the step's limit grows slowly.
pub const INTERVAL: u32 = 32;
/// It is searched at once if its least ε and μ together may be this much faster than a step allows.
const FASTER: f64 = 1.05;

/// The least share of the upwinding that is kept, so that waves of a few cells still fade.
const LEAST_UPWINDING: f64 = 0.1;

/// What all faces share.
#[derive(Clone, Copy)]
pub struct Common {
    /// √(least μ / least ε), which gives the longest step.
    pub impedance: f64,
    /// The factor of the jumps in the Riemann solver: √(least Z / greatest Z).
    pub upwinding: f64,
}

pub struct Contrast {
    /// Gives ln κₑ, ln κₕ and their difference, for weak fields.
    sampler: Sampler,
    logarithms: State,
    line: Line,
    /// 1/√(εμ), whose bounds take the least of each wherever they lie; `None` for a medium at rest.
    speed: Option<Formula>,
    bounds: Vec<Interval>,
}

impl Contrast {
    /// `None` unless ε and μ vary in space, each in its own way.
    pub fn of(setup: &Setup) -> Option<Contrast> {
        let graph = &Graph::default();
        let weak = |side: Side, sampling: Sampling| {
            setup.response(graph, side, sampling).stiffness([graph.constant(0.0); 3]) / setup.medium.units.vacuum(side)
        };
        let varies = |side| weak(side, Sampling::Point).deps().meets(Deps::SPACE);
        let [eps, mu] = Side::BOTH.map(|side| setup.medium.relative(graph, side));
        let alike = eps == mu && setup.medium.tensors.iter().all(Option::is_none);
        if alike || setup.variables() < 2 || !Side::BOTH.into_iter().all(varies) {
            return None;
        }
        let [eps, mu] = Side::BOTH.map(|side| weak(side, Sampling::Cell).apply(Unary::Ln));
        let logarithms = [eps, mu, mu - eps];
        let [eps, mu] = Side::BOTH.map(|side| weak(side, Sampling::Point));
        let speed = (eps.sqrt() * mu.sqrt()).recip() * setup.medium.units.light_speed();
        Some(Contrast {
            sampler: Sampler::new(graph, &setup.centres(), &[&logarithms], Reuse::Once, setup.hardware.isa),
            logarithms: State::zeros(Layout { variables: 2, ..setup.layout() }),
            line: setup.centres()[0].clone(),
            speed: speed.deps().meets(Deps::TIME).then(|| speed.formula()),
            bounds: Vec::new(),
        })
    }

    pub fn is_at_rest(&self) -> bool {
        self.speed.is_none()
    }

    /// Whether the medium may have become too fast for a step from `t`, between two of its cells.
    pub fn threatens(&mut self, setup: &Setup, t: f64, speed_limit: f64) -> bool {
        let [x, y, z] = setup.everywhere();
        let region = [x, y, z, Interval::at(t), Interval::at(0.0)];
        self.speed.as_ref().is_some_and(|speed| speed.bound(&region, &mut self.bounds).high > FASTER * speed_limit)
    }

    /// What the faces must share at `t`, if anything.
    pub fn common(&mut self, setup: &Setup, crew: &mut dyn Crew, t: f64) -> Option<Common> {
        let (logarithms, mut ranges) = (&mut self.logarithms, [Extremes::NONE; 3]);
        let (nothing, cells) = (State::without_variables(logarithms.layout), logarithms.layout.cells());
        nothing.visit_cells(&mut self.sampler, 3, &cells, t, |output, first, values| {
            ranges[output] = ranges[output].merge(Extremes(extremes(setup.hardware.isa, values)));
            if output < 2 {
                logarithms.put(output, first, values);
            }
        });
        logarithms.pad_all(&self.line, 1);
        setup.part.meet();
        crew.fill_margins(logarithms);
        let opposed = logarithms
            .layout
            .rows()
            .any(|row| (0..setup.grid.dimensions()).any(|axis| is_opposed(setup, logarithms, row, axis)));
        if setup.part.max([opposed.into()]) == [0.0] {
            return None;
        }
        let [[eps, _], [mu, _], [low, high]] = ranges.map(|range| range.0);
        let [eps, mu, low, high] = setup.part.max([-eps, -mu, -low, high].map(|end| end.max(f64::MIN)));
        // An open wall needs all of it.
        let is_open = setup.grid.axes().iter().any(|axis| axis.boundary.contains(&Boundary::Open));
        Some(Common {
            impedance: (0.5 * (eps - mu)).exp() * setup.medium.units.as_electric(Side::Magnetic),
            upwinding: if is_open { 1.0 } else { (-0.25 * (low + high)).exp().max(LEAST_UPWINDING) },
        })
    }
}

/// Whether any cell of a row is sharp along an axis, with an opposed pair of cells around it.
fn is_opposed(setup: &Setup, logarithms: &State, row: [usize; 3], axis: usize) -> bool {
    const CELLS: usize = 2 * REACH as usize + 1;
    let shifted = |side: usize, shift: isize| {
        let (mut other, mut entry) = (row, PAD + row[0]);
        match axis {
            0 => entry = entry.wrapping_add_signed(shift),
            _ => other[axis] = setup.grid.axes()[axis].image(row[axis] as isize + shift).cell,
        }
        &logarithms.row_from(side, other, entry)[..setup.part.cells[0].len()]
    };
    let [eps, mu]: [[&[f64]; CELLS]; 2] =
        [0, 1].map(|side| std::array::from_fn(|cell| shifted(side, cell as isize - REACH)));
    let is_sharp = |rows: &[&[f64]; CELLS], x: usize| {
        (rows[CELLS / 2 - 1][x] + rows[CELLS / 2 + 1][x] - 2.0 * rows[CELLS / 2][x]).abs() > SHARP
    };
    let pairs = (0..CELLS).flat_map(|a| (0..a).map(move |b| (a, b)));
    (0..eps[0].len())
        .filter(|&x| is_sharp(&eps, x) || is_sharp(&mu, x))
        .any(|x| pairs.clone().any(|(a, b)| (eps[a][x] - eps[b][x]) * (mu[a][x] - mu[b][x]) < -OPPOSED))
}
