//! The coefficients of the absorbing layers.

use super::pml_thickness::{Matching, PML_CELLS, matching, unevenness};
use super::system::System;
use crate::expr::{Binary, Deps, Formula, Graph, Interval, Narrowing, Node, Var};
use crate::model::Side;

/// A cushion weakens a wave that crosses it once by the exponential of minus this.
const CUSHION_ATTENUATION: f64 = 4.2;
/// A wave that crosses a PML head on, and comes back, is weakened by the exponential of minus this.
const PML_ATTENUATION: f64 = 32.0;
const PML_POWER: f64 = 4.0;
/// The absorption at a PML's far end, in units of c/Δ, is at most this; SSPRK(10,4) then needs no shorter step.
pub const PML_STRONGEST: f64 = 3.4;

/// The rates at which the layers across one axis absorb.
pub struct Absorption<'g> {
    /// σ of the stretched coordinate.
    pub stretch: Node<'g>,
    /// A loss of D and B alike, which treats all sidebands the same. It weakens a wave before the stretch meets it.
    pub cushion: Node<'g>,
}

impl System {
    /// r: how a wave's curl terms scale as the medium changes under it.
    pub fn curl_scale<'g>(&self, graph: &'g Graph, side: Side) -> Node<'g> {
        let [own, other] = [side, side.other()].map(|side| self.medium.relative(graph, side));
        ((own * other).sqrt() * other).sqrt().recip()
    }

    /// The PML's memory must scale along, or it would reflect. It is kept in units of this: r, or 1 if that never changes.
    pub fn pml_scale<'g>(&self, graph: &'g Graph, side: Side) -> Node<'g> {
        let [electric, magnetic] = Side::BOTH.map(|side| self.medium.relative(graph, side));
        if self.layers == [[0; 2]; 3]
            || !(electric * magnetic).deps().meets(Deps::TIME)
            || (self.discretisation.has_lean_layers && self.has_resting_layers())
        {
            return graph.constant(1.0);
        }
        self.curl_scale(graph, side)
    }

    /// Whether ε and μ never change within the PMLs.
    pub fn has_resting_layers(&self) -> bool {
        let graph = &Graph::default();
        let [electric, magnetic] = Side::BOTH.map(|side| self.medium.relative(graph, side));
        let (product, mut narrowing) = ((electric * magnetic).formula(), Narrowing::default());
        !self.layer_regions().any(|region| narrowing.of(&product, &region).deps().meets(Deps::TIME))
    }

    /// A bound on the wave speed within the PMLs, if the medium there is plain enough to give one.
    pub fn speed_in_layers(&self) -> Option<f64> {
        let (graph, medium) = (&Graph::default(), &self.medium);
        let is_plain = medium.is_wholly_linear() && medium.extra().is_none();
        let [electric, magnetic] = Side::BOTH.map(|side| medium.weak_slope(graph, side));
        let (speed, mut bounds) = ((electric * magnetic).sqrt().recip().formula(), Vec::new());
        // Smoothing makes the medium faster for a few cells beside a surface.
        let mut fastest = |region| {
            let narrow = Narrowing::default().of(&speed, &region).clone();
            (is_plain && graph.import(&narrow).spatial_switches().next().is_none())
                .then(|| narrow.bound(&region, &mut bounds).high)
        };
        self.layer_regions().try_fold(0.0, |most: f64, region| Some(most.max(fastest(region)?)))
    }

    /// Each PML at all times.
    fn layer_regions(&self) -> impl Iterator<Item = [Interval; 5]> {
        let ([x, y, z], walls) = (self.everywhere(), (0..6).map(|index| (index / 2, index % 2)));
        walls.filter(|&(axis, wall)| self.layers[axis][wall] > 0).map(move |(axis, wall)| {
            let (mut region, [outer, inner]) =
                ([x, y, z, Interval::ALL, Interval::ALL], [&self.grid, &self.view].map(|grid| &grid.axes()[axis]));
            let skipped = 0.01 * inner.step();
            region[axis] =
                [Interval::new(outer.low, inner.low - skipped), Interval::new(inner.high + skipped, outer.high)][wall];
            region
        })
    }

    /// The strongest absorption anywhere, as a formula of t.
    pub fn strongest_absorption(&self) -> Formula {
        let graph = &Graph::default();
        let (mut stretch, mut cushion) = (graph.constant(0.0), graph.constant(0.0));
        for (axis, line) in self.grid.axes().iter().enumerate() {
            let rates = self.pml_absorption(graph, axis);
            let outermost = [rates.stretch, rates.cushion].map(|rate| {
                let at = |end: f64| rate.substitute(Var::Space(axis), graph.constant(end));
                at(line.low).combine(Binary::Max, at(line.high))
            });
            (stretch, cushion) = (stretch.combine(Binary::Max, outermost[0]), cushion + outermost[1]);
        }
        (stretch + cushion).formula()
    }

    /// Each rate is a power of the depth, as strong as the fastest wave at each wall needs.
    pub fn pml_absorption<'g>(&self, graph: &'g Graph, axis: usize) -> Absorption<'g> {
        let zero = graph.constant(0.0);
        let none = Absorption { stretch: zero, cushion: zero };
        let Some(line) = self.view.axes().get(axis).filter(|_| self.layers[axis] != [0; 2]) else {
            return none;
        };
        let speed = (self.medium.weak_slope(graph, Side::Electric) * self.medium.weak_slope(graph, Side::Magnetic))
            .sqrt()
            .recip();
        let formula = speed.formula();
        let wall = |(side, edge, outward): (usize, f64, f64)| {
            let cells = self.layers[axis][side];
            let cushioned =
                cells >= 2 * PML_CELLS && matching(&self.view, &self.medium, axis, side) == Matching::Moving;
            let on_wall = |index: usize| {
                let mut point = self.view.scattered(index);
                point[axis] = edge + outward * 0.5 * line.step();
                point
            };
            // Where the speed changes in time by one factor everywhere, that only rescales time, and σ must follow it.
            let uniform =
                speed.deps().meets(Deps::TIME) && unevenness(&self.view, &formula, on_wall, 64).all(|gap| gap < 1e-9);
            let (fastest, place) = (0..256)
                .map(on_wall)
                .map(|[x, y, z]| (formula.at(&[x, y, z, 0.0, 0.0]), [x, y, z]))
                .fold((0.0, [0.0; 3]), |best, next| if next.0 > best.0 { next } else { best });
            let there =
                (0..3).fold(speed, |speed, axis| speed.substitute(Var::Space(axis), graph.constant(place[axis])));
            let reference = if uniform { there } else { graph.constant(fastest) };
            // A rate over the outermost `span` cells that weakens a wave by `attenuation` on its way out.
            let ramp = |span: usize, power: f64, attenuation: f64| {
                let start = edge + outward * (cells - span) as f64 * line.step();
                let depth = (graph.var(Var::Space(axis)) - start) * (outward / (span as f64 * line.step()));
                depth.combine(Binary::Max, zero).combine(Binary::Pow, graph.constant(power))
                    * ((attenuation * (power + 1.0) / span as f64).min(PML_STRONGEST) / line.step())
                    * reference
            };
            let stretched = if cushioned { (cells / 3).max(PML_CELLS) } else { cells };
            Absorption {
                stretch: ramp(stretched, PML_POWER, 0.5 * PML_ATTENUATION),
                cushion: if cushioned { ramp(cells, 3.0, CUSHION_ATTENUATION) } else { zero },
            }
        };
        let walls = [(0, line.low, -1.0), (1, line.high, 1.0)].into_iter().filter(|wall| self.layers[axis][wall.0] > 0);
        walls.map(wall).fold(none, |sum, next| Absorption {
            stretch: sum.stretch + next.stretch,
            cushion: sum.cushion + next.cushion,
        })
    }
}
