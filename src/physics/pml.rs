//! The thickness and the coefficients of the absorbing layers.

use super::setup::Setup;
use crate::expr::{Binary, Deps, Formula, Graph, Node, Var};
use crate::model::{Boundary, Grid, Medium, Side};

/// The default thickness where the layer is perfectly matched, and where it must absorb gently instead.
const PML_CELLS: usize = 24;
const GENTLE_PML_CELLS: usize = 64;
/// The default for a moving pattern, except in 3D, where it would cost too much.
const CUSHIONED_PML_CELLS: usize = 96;
/// A cushion weakens a wave that crosses it once by the exponential of minus this.
const CUSHION_ATTENUATION: f64 = 4.2;
/// A relative change of the medium that is too small to echo.
const NEGLIGIBLE: f64 = 1e-3;
/// A wave that crosses a PML head on, and comes back, is weakened by the exponential of minus this.
const PML_ATTENUATION: f64 = 32.0;
const PML_POWER: f64 = 4.0;
/// The absorption at a PML's far end, in units of c/Δ, is at most this; SSPRK(10,4) then needs no shorter step.
pub(super) const PML_STRONGEST: f64 = 3.4;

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

/// What the medium does within a layer, from the easiest to absorb to the hardest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Matching {
    /// It is the same at every depth, and at most rescales time.
    Perfect,
    /// It varies with the depth or in time.
    Varying,
    /// It varies with both. A stretched coordinate then turns sidebands into waves that come back.
    Moving,
}

fn matching(view: &Grid, medium: &Medium, axis: usize, wall: usize) -> Matching {
    let (graph, line) = (&Graph::default(), &view.axes()[axis]);
    let (edge, outward) = [(line.low, -1.0), (line.high, 1.0)][wall];
    let place = |index: usize, depth: usize| {
        let mut point = view.scattered(index);
        point[axis] = edge + outward * line.step() * (depth as f64 + 0.5);
        point
    };
    let slopes = Side::BOTH.map(|side| medium.weak_slope(graph, side));
    // Whether a formula at scattered depths and times differs from its value on the wall, and from that at the start.
    let changes = |node: Node| {
        let formula = node.formula();
        let at = |[x, y, z]: [f64; 3], t: f64| formula.at(&[x, y, z, t, 0.0]);
        let samples = if node.deps().has_axis(axis) || node.deps().meets(Deps::TIME) { 128 } else { 0 };
        (1..samples).fold([false; 2], |[deep, late], index| {
            let (point, t) = (place(index, index % PML_CELLS), view.crossing_time() * index as f64 / 17.3);
            let differs = |other: f64| (at(point, t) / other - 1.0).abs() > NEGLIGIBLE;
            [deep || differs(at(place(index, 0), t)), late || differs(at(point, 0.0))]
        })
    };
    let [[deep_eps, late_eps], [deep_mu, late_mu]] = slopes.map(changes);
    let rescales_time = || {
        !changes(slopes[0] / slopes[1])[1]
            && unevenness(view, &slopes[0].formula(), |index| place(index, 0), 128).all(|gap| gap <= NEGLIGIBLE)
    };
    match (deep_eps || deep_mu, late_eps || late_mu) {
        (true, true) => Matching::Moving,
        (false, late) if !late || rescales_time() => Matching::Perfect,
        _ => Matching::Varying,
    }
}

/// The default cells of the PMLs across an axis.
pub fn pml_cells(view: &Grid, medium: &Medium, axis: usize) -> usize {
    let walls = (0..2).filter(|&wall| view.axes()[axis].boundary[wall] == Boundary::Pml);
    match walls.map(|wall| matching(view, medium, axis, wall)).max() {
        Some(Matching::Moving) if view.dimensions() < 3 => CUSHIONED_PML_CELLS,
        Some(Matching::Moving | Matching::Varying) => GENTLE_PML_CELLS,
        Some(Matching::Perfect) | None => PML_CELLS,
    }
}

/// The rates at which the layers across one axis absorb.
pub(super) struct Absorption<'g> {
    /// σ of the stretched coordinate.
    pub stretch: Node<'g>,
    /// A loss of D and B alike, which treats all sidebands the same. It weakens a wave before the stretch meets it.
    pub cushion: Node<'g>,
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

    /// The strongest absorption anywhere, as a formula of t.
    pub(super) fn strongest_absorption(&self) -> Formula {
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
    pub(super) fn pml_absorption<'g>(&self, graph: &'g Graph, axis: usize) -> Absorption<'g> {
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
