//! Reads the points of a readout that lie beside a surface or a conductor, each on its own side.

use std::collections::BTreeMap;

use super::matching::{Matching, READINGS};
use super::reach::{Reach, positions};
use super::rows::Rows;
use super::stencils::{Special, Surveyor};
use crate::expr::{Deps, Formula, Graph};
use crate::physics::Quantity;
use crate::schemes::{Part, Setup};
use crate::solver::snapshot::Snapshot;

/// What a row gives to one stencil of one point.
struct Share {
    point: usize,
    stencil: usize,
    weight: f64,
}

pub struct Beside {
    /// Each with its place among all of the readout's points. The stencils hold only this rank's cells.
    points: Vec<(usize, Special)>,
    /// By z and y.
    shares: BTreeMap<[usize; 2], Vec<Share>>,
    /// The quantities, and then what `matching` reads.
    rows: Rows,
    quantities: Vec<Quantity>,
    /// The formula of each quantity that does not depend on the fields.
    exact: Vec<Option<Formula>>,
    matching: Option<Matching>,
    part: Part,
}

impl Beside {
    /// None if the medium is smooth around every point.
    pub fn new(setup: &Setup, quantities: &[Quantity], reach: &[Reach]) -> Option<Beside> {
        let mut surveyor = Surveyor::new(setup, reach)?;
        let surveyed = positions(setup, reach).into_iter().enumerate();
        let mut points: Vec<_> =
            surveyed.filter_map(|(index, position)| Some((index, surveyor.survey(position)?))).collect();
        if points.is_empty() {
            return None;
        }
        let mut shares = BTreeMap::<_, Vec<Share>>::new();
        for (point, (_, special)) in points.iter_mut().enumerate() {
            special.normal =
                special.normal.filter(|_| quantities.iter().any(|&quantity| special.sees_jump_in(quantity)));
            for (stencil, taps) in special.stencils.iter_mut().enumerate() {
                taps.iter_mut().zip(&setup.part.cells).for_each(|(taps, own)| taps.retain(|tap| own.contains(&tap.0)));
                for (z, y) in taps[2].iter().flat_map(|z| taps[1].iter().map(move |y| (z, y))) {
                    shares.entry([z.0, y.0]).or_default().push(Share { point, stencil, weight: z.1 * y.1 });
                }
            }
        }
        let graph = &Graph::default();
        let local = setup.local(graph, setup.centred_form());
        let sharp = setup.sharpened(&local);
        let node = |quantity: &Quantity| {
            quantity.of(if let Quantity::Smoothed(_) = quantity { &local } else { &sharp }, setup)
        };
        let mut nodes: Vec<_> = quantities.iter().map(node).collect();
        let exact = nodes.iter().map(|node| (!node.deps().meets(Deps::INPUT)).then(|| node.formula())).collect();
        let matching = points.iter().any(|point| point.1.normal.is_some()).then(|| Matching::new(setup, quantities));
        nodes.extend(matching.iter().flat_map(|_| Matching::readings(&local)));
        let columns = points.iter().flat_map(|point| &point.1.stencils).flat_map(|taps| &taps[0]).map(|tap| tap.0);
        let rows = Rows::new(graph, setup, &nodes, columns);
        Some(Beside {
            points,
            shares,
            rows,
            quantities: quantities.to_vec(),
            exact,
            matching,
            part: setup.part.clone(),
        })
    }

    /// Gives `take` the index of a quantity, that of a point, and the value there.
    pub fn read(&mut self, snapshot: Snapshot, mut take: impl FnMut(usize, usize, f64)) {
        let count = self.quantities.len();
        let width = count + if self.matching.is_some() { READINGS } else { 0 };
        let mut values = self.interpolate(snapshot, width);
        self.matching.iter_mut().for_each(|matching| matching.set_time(snapshot.t));
        for ((point, special), values) in self.points.iter().zip(values.chunks_mut(width)) {
            let ((values, readings), [x, y, z]) = (values.split_at_mut(count), special.position);
            if let (Some(matching), Some(normal)) = (&mut self.matching, special.normal) {
                let matched = matching.at(readings, special.position, normal).zip(&mut *values).zip(&self.quantities);
                matched.filter(|entry| special.sees_jump_in(*entry.1)).for_each(|((new, value), _)| *value = new);
            }
            for (quantity, (&value, exact)) in values.iter().zip(&self.exact).enumerate() {
                take(quantity, *point, exact.as_ref().map_or(value, |formula| formula.at(&[x, y, z, snapshot.t, 0.0])));
            }
        }
    }

    /// The first `width` nodes of the rows, point after point.
    fn interpolate(&mut self, snapshot: Snapshot, width: usize) -> Vec<f64> {
        let mut values = vec![0.0; width * self.points.len()];
        self.rows.set_time(snapshot.t);
        for (&[z, y], shares) in &self.shares {
            self.rows.compute(snapshot, y, z);
            for &Share { point, stencil, weight } in shares {
                let special = &self.points[point].1;
                let jumps =
                    |node: usize| self.quantities.get(node).is_none_or(|&quantity| special.sees_jump_in(quantity));
                for node in (0..width).filter(|&node| usize::from(jumps(node)) == stencil) {
                    values[point * width + node] += weight * self.rows.sum(node, &special.stencils[stencil][0]);
                }
            }
        }
        self.part.sum(&mut values);
        values
    }
}
