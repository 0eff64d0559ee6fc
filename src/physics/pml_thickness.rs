//! How thick the absorbing layers must be, by what the medium does within them.

use crate::expr::{Deps, Formula, Graph, Interval, Node};
use crate::model::{Boundary, Grid, Medium, Side};

/// The default thickness where the layer is perfectly matched, and where it must absorb gently instead.
pub const PML_CELLS: usize = 24;
const GENTLE_PML_CELLS: usize = 64;
/// The first of these for the staggered scheme.
const LEAN_PML_CELLS: usize = 16;
/// The same where the surface of a metal runs into it; and that in 3D.
const METAL_PML_CELLS: [usize; 2] = [64, 32];
/// The default for a moving pattern, except in 3D, where it would cost too much.
const CUSHIONED_PML_CELLS: usize = 96;
/// The least default for a grid with k whose PMLs all lie across one axis, by its dimensions. They take grazing light.
pub const OBLIQUE_PML_CELLS: [usize; 3] = [160, 80, 48];
/// A relative change of the medium that is too small to echo.
const NEGLIGIBLE: f64 = 1e-3;

/// At scattered times: how far the factor by which a formula has changed at one of `count` places is from that at the first.
pub fn unevenness(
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
pub enum Matching {
    /// It is the same at every depth, and at most rescales time.
    Perfect,
    /// It varies with the depth or in time.
    Varying,
    /// It varies with both. A stretched coordinate then turns sidebands into waves that come back.
    Moving,
}

pub fn matching(view: &Grid, medium: &Medium, axis: usize, wall: usize) -> Matching {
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

/// Whether the surface of a metal, or of another pole with inertia, runs into a layer. The pole is damped there, which echoes.
fn meets_metal(view: &Grid, medium: &Medium, axis: usize, wall: usize) -> bool {
    let (graph, line, mut region) = (&Graph::default(), &view.axes()[axis], view.at_all_times());
    region[axis] = Interval::at([line.low - 0.5 * line.step(), line.high + 0.5 * line.step()][wall]);
    let mut strengths =
        medium.poles.iter().filter(|pole| pole.kind.has_inertia).map(|pole| pole.coefficients(graph)[0]);
    strengths.any(|strength| {
        let is_structured = strength.deps().axes().any(|other| other != axis);
        is_structured && strength.formula().bound(&region, &mut Vec::new()).size() > 1e-9 / view.crossing_time().powi(2)
    })
}

/// The default cells of the PMLs across an axis.
pub fn pml_cells(view: &Grid, medium: &Medium, axis: usize, is_lean: bool) -> usize {
    let walls = (0..2).filter(|&wall| view.axes()[axis].boundary[wall] == Boundary::Pml);
    let has_metal = walls.clone().any(|wall| meets_metal(view, medium, axis, wall));
    let cells = match walls.map(|wall| matching(view, medium, axis, wall)).max() {
        Some(Matching::Moving) if view.dimensions() < 3 => CUSHIONED_PML_CELLS,
        Some(Matching::Moving | Matching::Varying) => GENTLE_PML_CELLS,
        Some(Matching::Perfect) if is_lean && has_metal => METAL_PML_CELLS[view.dimensions() / 3],
        Some(Matching::Perfect) if is_lean => LEAN_PML_CELLS,
        Some(Matching::Perfect) | None => PML_CELLS,
    };
    let is_alone = view.axes().iter().filter(|line| line.boundary.contains(&Boundary::Pml)).count() == 1;
    if view.is_oblique() && is_alone { cells.max(OBLIQUE_PML_CELLS[view.dimensions() - 1]) } else { cells }
}
