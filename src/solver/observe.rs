//! Quantities at the cell centres, computed from the state on request.

use ndarray::{ArrayD, IxDyn, ShapeBuilder};

use super::advance::Solver;
use super::observer::Observer;
use super::snapshot::Snapshot;
use crate::expr::{Deps, Graph, Reuse, Sampler};
use crate::model::{Axis, ReIm};
use crate::physics::Quantity;
use crate::schemes::{Cells, Region, Wanted, index_in};

impl Snapshot<'_> {
    /// Gives a quantity over some cells of the view, in runs along x, each with its place among those cells.
    fn visit(self, quantity: Quantity, cells: &Cells, mut take: impl FnMut(usize, &[f64])) {
        let (graph, setup) = (&Graph::default(), self.setup);
        let cells =
            [0, 1, 2].map(|axis| cells[axis].start + setup.layers[axis][0]..cells[axis].end + setup.layers[axis][0]);
        let wanted = Wanted {
            quantities: &[quantity],
            all_variables: false,
            region: Region::of_box(&setup.layout(), &cells),
            is_repeated: false,
        };
        let mut observer = Observer::new(setup, &wanted);
        let node = observer.node(setup, graph, quantity);
        let sampler = Sampler::new(graph, &setup.centres(), &[&[node]], Reuse::Once, setup.hardware.isa);
        let state =
            if node.deps().meets(Deps::INPUT) { observer.centred(setup, self.state, self.t) } else { self.state };
        state.visit_cells(sampler, 1, &cells, self.t, |_, first, values| take(index_in(&cells, first), values));
    }

    /// A quantity in some cells of the view, indexed by x, y and z. Of complex fields it reads only the real part.
    pub fn sample_cells(self, quantity: Quantity, cells: &Cells) -> ArrayD<f64> {
        let quantity = if let Quantity::Field(component) = quantity { Quantity::InCell(component) } else { quantity };
        let shape = cells.each_ref().map(|range| range.len());
        let mut values = vec![0.0; shape.iter().product()];
        self.visit(quantity, cells, |index, run| values[index..][..run.len()].copy_from_slice(run));
        self.setup.part.sum(&mut values);
        ArrayD::from_shape_vec(IxDyn(&shape[..self.setup.view.dimensions()]).f(), values)
            .expect("there is a value for each cell")
    }
}

impl Solver {
    /// See [`Snapshot::sample_cells`]. Of complex fields it gives the real part.
    pub fn sample_cells(&self, quantity: Quantity, cells: &Cells) -> ArrayD<f64> {
        let ReIm { real, imaginary: Some(imaginary) } = self.snapshot().parts() else {
            return self.snapshot().sample_cells(quantity, cells);
        };
        let [mut values, other] = [real, imaginary].map(|part| part.sample_cells(quantity.of_each_part(), cells));
        let (grid, k) = (self.grid(), self.grid().envelope_k());
        for (index, value) in values.indexed_iter_mut() {
            let along = |(axis, line): (usize, &Axis)| k[axis] * line.centre(cells[axis].start + index[axis]);
            let phase = grid.axes().iter().enumerate().map(along).sum();
            *value = quantity.joined([*value, other[&index]], phase)[0];
        }
        values
    }

    pub fn energy(&self) -> f64 {
        let (mut sum, cells) = ([0.0], self.grid().shape().map(|cells| 0..cells));
        for part in self.snapshot().parts().iter() {
            part.visit(Quantity::EnergyDensity, &cells, |_, run| sum[0] += run.iter().sum::<f64>());
        }
        self.setup.part.sum(&mut sum);
        self.grid().axes().iter().fold(sum[0], |sum, axis| sum * axis.step())
    }
}
