//! Reads the field on a sheet from the points around it, for the rates of those same points.

mod weights;

use std::collections::BTreeMap;
use std::ops::Range;

use super::rows::Scratch;
use super::stencils::Placement;
use crate::expr::{Graph, Node, PAD, Reuse, Sampler, Span, Unary, Var};
use crate::model::{Component, Sheet};
use crate::physics::OnSheet;
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Cells, State};
use crate::simd::whole;
pub use weights::sheet_weights;

/// One sheet and one of its tangential components.
pub struct SheetStencil<'g> {
    pub sheet: OnSheet<'g>,
    /// The weight of a point in the field on the sheet.
    pub reading: Node<'g>,
    /// Σ weight × spread, and zero away from the sheet.
    pub overlap: Node<'g>,
    axis: usize,
    /// The points along that axis.
    runs: Vec<Range<usize>>,
}

/// Those of a component. The fields on the sheets are the inputs from `first` on.
pub fn stencils_of<'g>(setup: &Setup, graph: &'g Graph, component: Component, first: usize) -> Vec<SheetStencil<'g>> {
    let sheets = setup.medium.sheets.iter().enumerate().filter(|(_, sheet)| sheet.acts_on(component));
    let stencil = |((index, sheet), input): ((usize, &Sheet), usize)| {
        let (axis, placement, (lowest, weights)) =
            (sheet.axis, Placement::of(setup, component), sheet_weights(setup, sheet, component.side));
        let (line, points, mut folded) =
            (&setup.grid.axes()[axis], &setup.lattice(placement.staggering)[axis], BTreeMap::new());
        for (weight, point) in weights.into_iter().zip(lowest..) {
            let (point, sign) = placement.image(line, axis, point);
            *folded.entry(point).or_insert(0.0) += sign * weight;
        }
        // A point on a wall has half a cell.
        let is_on_wall =
            |point: usize| placement.staggering[axis] && !line.is_periodic() && (point == 0 || point == line.cells);
        let spread = |point: usize, weight: f64| weight / line.step() * if is_on_wall(point) { 2.0 } else { 1.0 };
        let profile = |value: &dyn Fn(usize, f64) -> f64| {
            let is_at = |point: usize| {
                (graph.var(Var::Space(axis)) - points.position(point))
                    .apply(Unary::Abs)
                    .less(graph.constant(0.5 * line.step()))
            };
            graph.sum(folded.iter().map(|(&point, &weight)| is_at(point) * value(point, weight)))
        };
        let (overlap, all) = (
            folded.iter().map(|(&point, &weight)| weight * spread(point, weight)).sum(),
            Vec::from_iter(folded.keys().copied()),
        );
        SheetStencil {
            sheet: OnSheet { index, component, spread: profile(&spread), field: graph.input(input) },
            reading: profile(&|_, weight| weight),
            overlap: profile(&|_, _| overlap),
            runs: all.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()).collect(),
            axis,
        }
    };
    sheets.zip(first..).map(stencil).collect()
}

/// A value at each point of a sheet, from sums across it.
pub struct OnPlane {
    axis: usize,
    boxes: Vec<Cells>,
    sampler: Sampler,
    /// Laid out like a state's padded rows, but with one point along the axis. A second sum follows the first.
    values: Vec<f64>,
    pitches: [usize; 3],
    sums: usize,
}

impl OnPlane {
    /// The field on the sheet, from a state of fields.
    pub fn field(setup: &Setup, stencil: &SheetStencil, variable: usize) -> OnPlane {
        OnPlane::new(setup, stencil, &[stencil.reading * stencil.reading.graph.input(variable)])
    }

    /// Its polarisation P = ε₀χE, from a state whose D includes that. `compliance` is 1/ε.
    /// As E = Σ w (D − spread·P)/ε, it is ε₀χ Σ wD/ε over 1 + ε₀χ Σ w·spread/ε.
    pub fn polarization(setup: &Setup, stencil: &SheetStencil, variable: usize, compliance: Node) -> OnPlane {
        let graph = stencil.reading.graph;
        let factor = stencil.reading * graph.node(compliance.id) * stencil.sheet.capacity(setup);
        OnPlane::new(setup, stencil, &[factor * graph.input(variable), factor * stencil.sheet.spread])
    }

    fn new(setup: &Setup, stencil: &SheetStencil, terms: &[Node]) -> OnPlane {
        let (axis, lattice) = (stencil.axis, setup.lattice(setup.staggering(stencil.sheet.component)));
        let mut sizes = setup.layout().shape;
        sizes[0] = whole(sizes[0]);
        sizes[axis] = 1;
        let across = |run: &Range<usize>| {
            [0, 1, 2].map(|other| if other == axis { run.clone() } else { 0..lattice[other].cells })
        };
        let mut pitches = [1, sizes[0], sizes[0] * sizes[1]];
        pitches[axis] = 0;
        OnPlane {
            boxes: stencil.runs.iter().map(across).collect(),
            sampler: Sampler::new(terms[0].graph, &lattice, &[terms], Reuse::Once, setup.hardware.isa),
            values: vec![0.0; terms.len() * sizes.iter().product::<usize>()],
            sums: terms.len(),
            axis,
            pitches,
        }
    }

    pub fn find(&mut self, setup: &Setup, state: &State, t: f64) {
        let OnPlane { boxes, sampler, values, pitches, sums, .. } = self;
        let size = values.len() / *sums;
        values.fill(0.0);
        for cells in boxes.iter() {
            state.visit_cells(&mut *sampler, *sums, cells, t, |sum, [x, y, z], terms| {
                let row = &mut values[sum * size + y * pitches[1] + z * pitches[2]..];
                terms.iter().zip(x..).for_each(|(term, x)| row[x * pitches[0]] += term);
            });
        }
        setup.part.sum(values);
        let (first, second) = values.split_at_mut(size);
        first.iter_mut().zip(second).for_each(|(value, sum)| *value /= 1.0 + *sum);
    }
}

/// Lays the values of some planes along a span, one row of [`Scratch`] for each.
#[inline]
pub fn lay_out(planes: &[OnPlane], Span { row, start, len }: Span, rows: &mut [f64]) {
    for (OnPlane { axis, values, pitches, .. }, out) in planes.iter().zip(rows.chunks_mut(Scratch::STRIDE)) {
        let values = &values[row[1] * pitches[1] + row[2] * pitches[2]..];
        if *axis == 0 { out[..len].fill(values[0]) } else { out[..len].copy_from_slice(&values[start - PAD..][..len]) }
    }
}
