//! The thickness and the coefficients of the absorbing layers.

use super::setup::Setup;
use crate::expr::{Binary, Deps, Formula, Graph, Node, Var};
use crate::model::{Boundary, Grid, Medium, Side};

/// The default thickness; and that for a medium to which the layer is not perfectly matched, where it must absorb gently.
const PML_CELLS: usize = 24;
const GENTLE_PML_CELLS: usize = 64;
/// A wave that crosses a PML head on, and comes back, is weakened by the exponential of minus this.
const PML_ATTENUATION: f64 = 32.0;
const PML_POWER: f64 = 4.0;
/// The absorption at a PML's far end, in units of c/Δ, is at most this; the step then needs no shortening.
const PML_STRONGEST: f64 = 3.4;

/// At scattered times: how far the factor by which a formula has changed at one of `count` places is from that at the first.
fn unevenness(
    view: &Grid,
    formula: &Formula,
    place: impl Fn(usize) -> [f64; 3],
    count: usize,
) -> impl Iterator<Item = f64> {
    (1..count).map(move |index| {
        let t = view.crossing_time() * index as f64 / 17.3;
        let change = |[x, y, z]: [f64; 3]| formula.at(&[x, y, z, t, 0.0]) / formula.at(&[x, y, z, 0.0, 0.0]);
        (change(place(index)) / change(place(0)) - 1.0).abs()
    })
}

/// The default cells of the PMLs across an axis: more if the medium at a wall changes in time by different factors from place to place.
pub fn pml_cells(view: &Grid, medium: &Medium, axis: usize) -> usize {
    let (graph, line) = (&Graph::default(), &view.axes()[axis]);
    let uneven = |side: Side, edge: f64, outward: f64| {
        let formula = medium.weak_slope(graph, side).formula();
        let place = |index: usize| {
            let mut point = view.scattered(index);
            point[axis] = edge + outward * line.step() * (index % PML_CELLS) as f64;
            point
        };
        formula.deps().meets(Deps::TIME) && unevenness(view, &formula, place, 128).any(|gap| gap > 1e-3)
    };
    let walls = [(line.low, -1.0), (line.high, 1.0)].into_iter().zip(line.boundary);
    let mut absorbing = walls.filter(|wall| wall.1 == Boundary::Pml);
    match absorbing.any(|((edge, outward), _)| Side::BOTH.into_iter().any(|side| uneven(side, edge, outward))) {
        true => GENTLE_PML_CELLS,
        false => PML_CELLS,
    }
}

impl Setup {
    /// r: how a wave's curl terms scale as the medium changes under it. The PML's memory must scale along, or it would reflect.
    pub(super) fn pml_scale<'g>(&self, graph: &'g Graph, side: Side) -> Node<'g> {
        let [electric, magnetic] = Side::BOTH.map(|side| self.medium.relative(graph, side));
        if self.layers == [[0; 2]; 3] || !(electric * magnetic).deps().meets(Deps::TIME) {
            return graph.constant(1.0);
        }
        let other = if side == Side::Electric { magnetic } else { electric };
        ((electric * magnetic).sqrt() * other).sqrt().recip()
    }

    /// σ of the PMLs across an axis: a power of the depth, as strong as the fastest wave at each wall needs.
    pub(super) fn pml_absorption<'g>(&self, graph: &'g Graph, axis: usize) -> Node<'g> {
        let Some(line) = self.view.axes().get(axis).filter(|_| self.layers[axis] != [0; 2]) else {
            return graph.constant(0.0);
        };
        let speed = (self.medium.weak_slope(graph, Side::Electric) * self.medium.weak_slope(graph, Side::Magnetic))
            .sqrt()
            .recip();
        let formula = speed.formula();
        let wall = |(side, edge, outward): (usize, f64, f64)| {
            let cells = self.layers[axis][side] as f64;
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
            let depth = ((graph.var(Var::Space(axis)) - edge) * (outward / (cells * line.step())))
                .combine(Binary::Max, graph.constant(0.0));
            depth.combine(Binary::Pow, graph.constant(PML_POWER))
                * ((0.5 * PML_ATTENUATION * (PML_POWER + 1.0) / cells).min(PML_STRONGEST) / line.step())
                * reference
        };
        graph.sum(
            [(0, line.low, -1.0), (1, line.high, 1.0)]
                .into_iter()
                .filter(|wall| self.layers[axis][wall.0] > 0)
                .map(wall),
        )
    }
}
