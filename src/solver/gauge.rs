//! Reads quantities at chosen points after every step, touching only the cells that those need.

use super::part::Part;
use super::setup::Setup;
use super::state::State;
use super::{Quantity, Solver};
use crate::expr::{BLOCK, Deps, Formula, Graph, PAD, Registers, Reuse, Sampler, Span};
use crate::model::{Method, Outcome, Problem};
use crate::numerics::quadrature::lagrange;
use crate::simd::{Buffer, WIDTH, whole};

/// The cells that a value between centres is interpolated from.
const TAPS: usize = 8;

/// The fields between two steps.
#[derive(Clone, Copy)]
pub struct Snapshot<'a> {
    pub t: f64,
    /// Whether the fields or the medium have jumped since the snapshot before.
    pub after_jump: bool,
    pub(super) state: &'a State,
}

/// What is read along one axis.
#[derive(Clone, Debug, PartialEq)]
pub enum Reach {
    At(f64),
    /// Each of these cells of the view.
    Cells(std::ops::Range<usize>),
    /// The integral over all cells, those of the PMLs too.
    Total,
}

/// The cells, with their weights, that make each value along an axis.
type Taps = Vec<Vec<(usize, f64)>>;

pub struct Gauge {
    sampler: Sampler,
    registers: Registers,
    /// Only those in this rank's cells.
    taps: [Taps; 3],
    part: Part,
    /// The quantities that do not depend on the fields, if they are read at one point: they may jump, so they are not interpolated.
    exact: Vec<(usize, Formula, [f64; 3])>,
    /// The cells along x that are computed, and the rows that hold them.
    columns: std::ops::Range<usize>,
    rows: Buffer,
    quantities: usize,
}

impl Solver {
    pub fn snapshot(&self) -> Snapshot<'_> {
        Snapshot { t: self.t, after_jump: true, state: &self.state }
    }

    /// It serves until the solver's next [`Solver::revision`].
    pub fn gauge(&self, quantities: &[Quantity], reach: &[Reach]) -> Outcome<Gauge> {
        let (graph, setup) = (&Graph::default(), &self.setup);
        if setup.settings.method == Method::Fdtd {
            return Err(Problem::new("method \"fdtd\" does not take monitors")
                .help("use method \"wave\", the default, or collect frames with `history`"));
        }
        let nodes: Vec<_> =
            quantities.iter().map(|quantity| quantity.node(graph, setup, setup.settings.form)).collect();
        let mut taps =
            [0, 1, 2].map(|axis| reach.get(axis).map_or(vec![vec![(0, 1.0)]], |reach| taps(setup, axis, reach)));
        for (along, own) in taps.iter_mut().zip(&setup.part.cells) {
            along.iter_mut().for_each(|taps| taps.retain(|tap| own.contains(&tap.0)));
        }
        let cells = taps[0].iter().flatten().map(|tap| tap.0);
        let columns = cells.clone().min().unwrap_or(setup.part.cells[0].start) / WIDTH * WIDTH
            ..whole(cells.max().unwrap_or(setup.part.cells[0].start) + 1);
        let position = |axis: usize| {
            reach
                .get(axis)
                .map_or(Some(0.0), |reach| if let Reach::At(position) = reach { Some(*position) } else { None })
        };
        let point = position(0).zip(position(1)).zip(position(2)).map(|((x, y), z)| [x, y, z]);
        let exact = nodes
            .iter()
            .enumerate()
            .filter(|(_, node)| !node.deps().meets(Deps::INPUT))
            .filter_map(|(index, node)| Some((index, node.formula(), point?)))
            .collect();
        let sampler = Sampler::new(graph, &setup.centres(), &[&nodes], Reuse::Once, setup.hardware.isa);
        Ok(Gauge {
            registers: sampler.registers(),
            sampler,
            taps,
            part: setup.part.clone(),
            exact,
            rows: Buffer::zeros(nodes.len() * columns.len()),
            columns,
            quantities: nodes.len(),
        })
    }
}

fn taps(setup: &Setup, axis: usize, reach: &Reach) -> Taps {
    let line = &setup.grid.axes()[axis];
    match reach {
        Reach::Cells(cells) => cells.clone().map(|cell| vec![(setup.inside(axis).start + cell, 1.0)]).collect(),
        Reach::Total => vec![(0..line.cells).map(|cell| (cell, line.step())).collect()],
        Reach::At(position) => {
            let (at, cells) = ((position - line.low) / line.step() - 0.5, line.cells as isize);
            let centred = at.floor() as isize + 1 - TAPS as isize / 2;
            let (first, count) = if line.is_periodic() {
                (centred, TAPS as isize)
            } else {
                (centred.min(cells - TAPS as isize).max(0), cells.min(TAPS as isize))
            };
            let nodes: Vec<f64> = (first..first + count).map(|cell| cell as f64).collect();
            vec![
                (0..nodes.len())
                    .map(|k| ((first + k as isize).rem_euclid(cells) as usize, lagrange(&nodes, k, at)))
                    .collect(),
            ]
        }
    }
}

impl Gauge {
    /// Appends the values: for each quantity, all its points, with x fastest.
    pub fn read(&mut self, snapshot: Snapshot, out: &mut Vec<f64>) {
        self.sampler.set_time(snapshot.t);
        let [along_x, along_y, along_z] = &self.taps;
        let (points, stride, first) = (along_x.len() * along_y.len() * along_z.len(), self.columns.len(), out.len());
        out.resize(first + self.quantities * points, 0.0);
        for (line, (z_taps, y_taps)) in along_z.iter().flat_map(|z| along_y.iter().map(move |y| (z, y))).enumerate() {
            for (&(z, z_weight), &(y, y_weight)) in z_taps.iter().flat_map(|z| y_taps.iter().map(move |y| (z, y))) {
                for offset in (0..stride).step_by(BLOCK) {
                    let span = Span {
                        row: [0, y, z],
                        start: PAD + self.columns.start + offset,
                        len: BLOCK.min(stride - offset),
                    };
                    self.sampler.row(
                        0,
                        span,
                        &|variable| snapshot.state.row_from(variable, span.row, span.start),
                        &mut self.registers,
                        &mut self.rows[offset..],
                        stride,
                    );
                }
                for (row, out) in self.rows.chunks(stride).zip(out[first..].chunks_mut(points)) {
                    for (taps, value) in along_x.iter().zip(&mut out[line * along_x.len()..]) {
                        *value += z_weight
                            * y_weight
                            * taps.iter().map(|&(x, weight)| weight * row[x - self.columns.start]).sum::<f64>();
                    }
                }
            }
        }
        self.part.sum(&mut out[first..]);
        for (quantity, formula, [x, y, z]) in &self.exact {
            out[first + quantity] = formula.at(&[*x, *y, *z, snapshot.t, 0.0]);
        }
    }
}
