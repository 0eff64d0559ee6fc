//! The part of one side's law that joins its components, at the points half a cell from each of them: the centres for
//! E, and the corners for H. See `split` for the formulas.

use super::conductors::{Conductors, Purpose, Volumes};
use super::rows::{Row, Rows, Scratch};
use super::site::Limits;
use super::split::Split;
use super::stencils::{Filter, Ghosts, Placement};
use super::tables::Tables;
use crate::expr::{Deps, Graph, Node, Reuse, Sampler};
use crate::model::{Component, Side};
use crate::numerics::{multiply, multiply_add};
use crate::physics::Sampling;
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Extremes, State, Writer};
use crate::simd::Isa;

pub struct Member {
    pub variable: usize,
    /// To the common points and back, unless it lies on them.
    filters: Option<[Filter; 2]>,
    /// Of its v.
    pub ghosts: Ghosts,
    /// A point of volume w gives min(w, 1) of its u and takes min(1, 1/w) of v, which keeps the law symmetric.
    pub volumes: Volumes,
}

pub struct Coupling {
    side: Side,
    pub members: Vec<Member>,
    counts: [usize; 3],
    /// Gives each member's v, and then 1/κ for a nonlinear law.
    pub sampler: Sampler,
    /// They stand in for it where the law allows: what joins the members 0 and 1, 0 and 2, and 1 and 2.
    tables: Option<Tables>,
    pub is_linear: bool,
}

impl Coupling {
    pub fn new(setup: &Setup, side: Side, reuse: Reuse) -> Option<Coupling> {
        let (graph, dimensions) = (&Graph::default(), setup.grid.dimensions());
        let (law, staggering) =
            (Split::new(setup, graph, side), [0, 1, 2].map(|axis| side == Side::Magnetic && axis < dimensions));
        let axes: Vec<usize> = (0..3).filter(|&axis| law.is_coupled(axis)).collect();
        let conductors = Conductors::of(setup);
        let member = |&axis: &usize| {
            let component = Component { side, axis };
            let own = Placement::of(setup, component);
            let common = Placement { staggering, ..own };
            let filter = |(from, purpose)| {
                Filter::interpolation(setup, from, axis, setup.settings.order).except(
                    setup,
                    from,
                    conductors.exceptions(purpose, component, axis),
                    1.0,
                )
            };
            let filters =
                (axis < dimensions).then(|| [(own, Purpose::ToCoupling), (common, Purpose::FromCoupling)].map(filter));
            Some(Member {
                variable: setup.variable(component)?,
                volumes: conductors.volumes(component),
                filters,
                ghosts: Ghosts::new(setup, common),
            })
        };
        let members: Vec<Member> = axes.iter().filter_map(member).collect();
        members.first()?;
        let input =
            |axis| axes.iter().position(|&own| own == axis).map_or(graph.constant(0.0), |index| graph.input(index));
        let (shared, compliance) = law.shared([0, 1, 2].map(input));
        let outputs: Vec<Node> = axes.iter().map(|&axis| shared[axis]).chain(compliance).collect();
        let lattice = setup.lattice_for(staggering, true);
        let pairs = [[0, 1], [0, 2], [1, 2]].into_iter().filter(|pair| pair[1] < axes.len());
        let joints: Vec<Node> = pairs.map(|[i, j]| law.joint(axes[i], axes[j])).collect();
        let is_plain = compliance.is_none() && members.len() == axes.len();
        let tables = is_plain.then(|| Tables::of(setup, &lattice, &joints, reuse)).flatten();
        let reuse = if tables.is_some() { Reuse::Once } else { reuse };
        Some(Coupling {
            tables,
            side,
            members,
            counts: Placement { staggering, parity: None }.counts(setup),
            sampler: Sampler::new(graph, &lattice, &[&outputs], reuse, setup.hardware.isa),
            is_linear: compliance.is_none(),
        })
    }

    /// Marks where it may act, along each axis. In an isotropic, linear medium that is only near surfaces.
    pub fn mark(&self, setup: &Setup, marks: &mut [Vec<f64>; 3]) {
        let graph = &Graph::default();
        let response = setup.response(graph, self.side, Sampling::Cell);
        let moves = response.surface.written[0].spatial_switches().any(|switch| switch.deps().meets(Deps::TIME));
        if !self.is_linear || response.tensor.is_some() || moves {
            return marks.iter_mut().for_each(|along| along.fill(1.0));
        }
        let [x, y, z] = response.surface.normal;
        let (slant, corners) =
            ((x * y).square() + (y * z).square() + (z * x).square(), [self.side == Side::Magnetic; 3]);
        setup.visit(
            &State::without_variables(setup.layout()),
            &[slant],
            &setup.lattice_for(corners, true),
            0.0,
            |_, [x, y, z], values| {
                for (offset, _) in values.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
                    (marks[0][x + offset], marks[1][y], marks[2][z]) = (1.0, 1.0, 1.0);
                }
            },
        );
    }

    /// Writes rows of v, from u.
    #[inline]
    pub fn share(&self, isa: Isa, scaled: &State, rows: &Rows, scratch: &mut Scratch, to: &Writer, found: &Limits) {
        let Some(rows) = &rows.among(&self.counts) else { return };
        for (member, input) in self.members.iter().zip(scratch.inputs.chunks_mut(Scratch::STRIDE)) {
            member.carry(isa, 0, scaled, rows, input);
        }
        let Some(tables) = &self.tables else {
            let skipped = (0..).step_by(rows.span.len);
            return rows.each().zip(skipped).for_each(|(row, skipped)| self.sample(row, skipped, scratch, to, found));
        };
        for (own, member) in self.members.iter().enumerate() {
            rows.write(to, member.variable, &member.ghosts, |out| {
                for (count, other) in (0..self.members.len()).filter(|&other| other != own).enumerate() {
                    let input = rows.packed(&scratch.inputs[other * Scratch::STRIDE..]);
                    let product = if count == 0 { multiply } else { multiply_add };
                    product(isa, out, &tables.over(own + other - 1, rows), &input);
                }
            });
        }
    }

    /// The same for one row, by the law's formula. Iu is in `scratch`, after so many `skipped` entries.
    #[inline]
    fn sample(&self, row: Row, skipped: usize, scratch: &mut Scratch, to: &Writer, found: &Limits) {
        let (Scratch { inputs, outputs, registers, .. }, span) = (scratch, row.span);
        let watched = if self.is_linear { 0..0 } else { row.points(self.counts) };
        let input = |index| &inputs[index * Scratch::STRIDE + skipped..];
        let range = self.sampler.row_with_extremes(0, span, watched, &input, registers, (outputs, Scratch::STRIDE));
        found.compliance.note(self.side, Extremes(range));
        for (member, values) in self.members.iter().zip(outputs.chunks(Scratch::STRIDE)) {
            row.write(to, member.variable, &member.ghosts, |out| out.copy_from_slice(&values[..span.len]));
        }
    }
}

impl Member {
    /// To the common points, or with `way` 1 back from them. The rows are written one after the other.
    #[inline]
    pub fn carry(&self, isa: Isa, way: usize, from: &State, rows: &Rows, out: &mut [f64]) {
        let Some(filters) = &self.filters else {
            return rows.each().zip(out.chunks_mut(rows.span.len)).for_each(|(Row { span, .. }, out)| {
                out.copy_from_slice(&from.row_from(self.variable, span.row, span.start)[..span.len])
            });
        };
        filters[way].apply_to_rows(isa, from, self.variable, &rows.span, rows.count, out);
    }
}
