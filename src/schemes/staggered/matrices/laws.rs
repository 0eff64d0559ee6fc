//! L = s (1 + Iᵀ C I) s, where C holds the couplings between components at their common points; see `split`.

use super::points::{Points, Stencil, each_point};
use crate::expr::{Graph, Node, Unary};
use crate::model::{Component, Side};
use crate::numerics::{Sparse, midpoint_weights};
use crate::schemes::staggered::conductors::{Conductors, Purpose};
use crate::schemes::staggered::split::Split;
use crate::schemes::staggered::stencils::Placement;

/// A coupling below this is rounding.
const UNCOUPLED: f64 = 1e-13;

pub struct Laws {
    /// s² of each unknown.
    compliances: Vec<f64>,
    /// For each unknown, a bound on the relative ε or μ around it.
    pub bounds: Vec<f64>,
    /// C, among the slots.
    couplings: Sparse,
}

fn common_points(points: &Points, side: Side) -> [bool; 3] {
    [0, 1, 2].map(|axis| side == Side::Magnetic && axis < points.setup.grid.dimensions())
}

fn couplings(points: &Points, law: &Split, side: Side) -> Vec<([usize; 2], f64)> {
    let (setup, staggering) = (points.setup, common_points(points, side));
    let coupled = (0..3).filter(|&axis| law.is_coupled(axis));
    let members = Vec::from_iter(coupled.filter_map(|axis| Some((axis, setup.variable(Component { side, axis })?))));
    let others =
        |&own: &(usize, usize)| members.iter().filter(move |&&other| other != own).map(move |&other| [own, other]);
    let (pairs, formulas): (Vec<[usize; 2]>, Vec<Node>) =
        members.iter().flat_map(others).map(|[a, b]| ([a.1, b.1], law.joint(a.0, b.0))).unzip();
    let values = points.sample(&formulas, &setup.lattice_for(staggering, true));
    let mut entries = Vec::new();
    for point in each_point(Placement { staggering, parity: None }.counts(setup)) {
        let here = pairs.iter().zip(&values).map(|(pair, values)| (pair, values[points.index(point)]));
        let felt = here.filter(|entry| entry.1.abs() > UNCOUPLED);
        entries.extend(felt.map(|(pair, value)| (pair.map(|variable| points.slot(variable, point)), value)));
    }
    entries
}

impl Laws {
    pub fn new(points: &Points) -> Laws {
        let (setup, graph) = (points.setup, &Graph::default());
        let laws = Side::BOTH.map(|side| Split::new(setup, graph, side));
        let (mut compliances, mut bounds) = (Vec::new(), Vec::new());
        for (variable, &Component { side, axis }) in setup.components.iter().enumerate() {
            let compliance = laws[side as usize].compliance[axis][axis] * setup.medium.units.vacuum(side);
            // No eigenvalue of a tensor exceeds the sums of its rows.
            let row = setup.medium.tensors[side as usize].iter().flat_map(|tensor| &tensor[axis]);
            let sum: Node = graph.sum(row.map(|entry| graph.import(entry).apply(Unary::Abs)));
            let values = points.sample(&[compliance, sum], &setup.lattice_of(variable));
            for index in points.of(variable).map(|own| points.index(own.1.point)) {
                compliances.push(values[0][index]);
                bounds.push(values[1][index].max(values[0][index].recip()));
            }
        }
        let entries = Side::BOTH.into_iter().flat_map(|side| couplings(points, &laws[side as usize], side));
        Laws { compliances, bounds, couplings: Sparse::new([points.slots(); 2], entries) }
    }

    /// L, with interpolations of the scheme's own order or of the second.
    pub fn matrix(&self, points: &Points, order: usize) -> Sparse {
        let own = self.compliances.iter().enumerate().map(|(number, &value)| ([number; 2], value.into()));
        if self.couplings.entries().next().is_none() {
            return Sparse::new::<faer::c64>(points.square(), own);
        }
        let [there, back] = self.interpolations(points, order);
        Sparse::new(points.square(), back.product(&self.couplings.product(&there)).entries().chain(own))
    }

    /// I s, and s Iᵀ.
    fn interpolations(&self, points: &Points, order: usize) -> [Sparse; 2] {
        let (setup, means, conductors) = (points.setup, midpoint_weights(order)[0], Conductors::of(points.setup));
        let (mut there, mut back) = (Vec::new(), Vec::new());
        for (variable, &component) in setup.components.iter().enumerate() {
            let own = Placement::of(setup, component);
            let common = Placement { staggering: common_points(points, component.side), ..own };
            let stencil = |from: Placement, purpose: Purpose| {
                let exceptions =
                    (order == setup.settings.order).then(|| conductors.exceptions(purpose, component, component.axis));
                Stencil {
                    from,
                    axis: component.axis,
                    weights: &means[..order],
                    exceptions: exceptions.unwrap_or_default(),
                }
            };
            let [to_common, from_common] = [stencil(own, Purpose::ToCoupling), stencil(common, Purpose::FromCoupling)];
            for place in each_point(common.counts(setup)) {
                there.extend(to_common.taps(setup, place).into_iter().filter_map(|(point, weight)| {
                    let column = points.number(variable, point)?;
                    let scale = self.compliances[column].sqrt() * points.unknowns[column].open.min(1.0);
                    Some(([points.slot(variable, place), column], weight * scale))
                }));
            }
            for (row, unknown) in points.of(variable) {
                let scale = self.compliances[row].sqrt() / unknown.open.max(1.0);
                let taps = from_common.taps(setup, unknown.point).into_iter();
                back.extend(taps.map(|(place, weight)| ([row, points.slot(variable, place)], weight * scale)));
            }
        }
        let (slots, unknowns) = (points.slots(), points.unknowns.len());
        [Sparse::new([slots, unknowns], there), Sparse::new([unknowns, slots], back)]
    }
}
