//! The coefficients of the absorbing layers.

use num_complex::Complex64 as Complex;

use super::pml_thickness::{Matching, PML_CELLS, matching, unevenness};
use super::system::System;
use crate::expr::{Binary, Deps, Formula, Graph, Interval, Narrowing, Node, Var};
use crate::model::{Grid, Side};

/// A cushion weakens a wave that crosses it once by the exponential of minus this.
const CUSHION_ATTENUATION: f64 = 4.2;
/// A wave that crosses a PML head on, and comes back, is weakened by the exponential of minus this.
const PML_ATTENUATION: f64 = 32.0;
const PML_POWER: f64 = 4.0;
/// The absorption at a PML's far end, in units of c/Δ, is at most this; SSPRK(10,4) then needs no shorter step.
pub const PML_STRONGEST: f64 = 3.4;

/// With a k, light that travels has ω ≥ cK/n. The shift α is this share of that, which takes a fifth off the absorption at most.
const SHIFT: f64 = 0.5;

/// The rates at which the layers across one axis absorb.
pub struct Absorption<'g> {
    /// σ of the stretched coordinate.
    pub stretch: Node<'g>,
    /// α in the stretch 1 + σ/(α − iω). With it the layer also absorbs the tails of guided waves, which would else grow.
    pub shift: Node<'g>,
    /// A loss of D and B alike, which treats all sidebands the same. It weakens a wave before the stretch meets it.
    pub cushion: Node<'g>,
}

/// The mean of σΔ/(α − iω) over a layer that absorbs as strongly as it can, for light of the wavenumber nω/c.
pub fn strongest_stretch(grid: &Grid, wavenumber: f64) -> Complex {
    PML_STRONGEST / (PML_POWER + 1.0) / Complex::new(SHIFT * grid.envelope_wavenumber(), -wavenumber)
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

    /// For a grid with k: a wave at the angle θ to an axis returns from its thinnest PML weakened by exp(−this × cos θ).
    pub fn oblique_attenuation(&self, axis: usize) -> Option<f64> {
        let of_wall = |wall: usize| {
            let most = PML_STRONGEST * self.layers[axis][wall] as f64 / (PML_POWER + 1.0);
            2.0 * self.wanted_attenuation(axis, wall).min(most) / (1.0 + SHIFT * SHIFT)
        };
        (0..2).filter(|&wall| self.layers[axis][wall] > 0).map(of_wall).reduce(f64::min)
    }

    /// On the way out. At a fixed k some light always grazes the layer, which so absorbs as strongly as it can.
    /// But in a crystal that is tilted against the wall, that light's phase runs backward, and it grows on its way out.
    fn wanted_attenuation(&self, axis: usize, wall: usize) -> f64 {
        let line = &self.view.axes()[axis];
        let acts = |entry: &Formula, index: usize| {
            let [x, y, z] = self.view.scattered(index);
            let mut point = [x, y, z, self.view.crossing_time() * index as f64 / 17.3, 0.0];
            point[axis] = [line.low - 0.5 * line.step(), line.high + 0.5 * line.step()][wall];
            entry.at(&point).abs() > 1e-3
        };
        let mut tilts =
            self.medium.tensors.iter().flatten().flat_map(|rows| [1, 2].map(|on| &rows[axis][(axis + on) % 3]));
        let is_grazed = self.view.is_oblique() || self.view.is_grazed;
        let is_strongest = is_grazed && !tilts.any(|entry| (0..64).any(|index| acts(entry, index)));
        if is_strongest { f64::INFINITY } else { 0.5 * PML_ATTENUATION }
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
        let none = Absorption { stretch: zero, shift: zero, cushion: zero };
        let Some(line) = self.view.axes().get(axis).filter(|_| self.layers[axis] != [0; 2]) else {
            return none;
        };
        let speed = (self.medium.weak_slope(graph, Side::Electric) * self.medium.weak_slope(graph, Side::Magnetic))
            .sqrt()
            .recip();
        let (formula, wavenumber) = (speed.formula(), self.view.envelope_wavenumber());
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
            let is_within = zero.less((graph.var(Var::Space(axis)) - edge) * outward);
            Absorption {
                stretch: ramp(stretched, PML_POWER, self.wanted_attenuation(axis, side)),
                shift: if wavenumber > 0.0 { is_within * reference * (SHIFT * wavenumber) } else { zero },
                cushion: if cushioned { ramp(cells, 3.0, CUSHION_ATTENUATION) } else { zero },
            }
        };
        let walls = [(0, line.low, -1.0), (1, line.high, 1.0)].into_iter().filter(|wall| self.layers[axis][wall.0] > 0);
        walls.map(wall).fold(none, |sum, next| Absorption {
            stretch: sum.stretch + next.stretch,
            shift: sum.shift + next.shift,
            cushion: sum.cushion + next.cushion,
        })
    }
}
