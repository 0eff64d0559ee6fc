//! Interpolates quantities from the centres around each point.

use super::beside::Beside;
use super::reach::{Reach, positions};
use super::rows::Rows;
use super::stencils;
use super::stencils::Taps;
use crate::expr::{Deps, Formula, Graph};
use crate::model::Component;
use crate::physics::{Position, Quantity};
use crate::problem::{Outcome, Problem};
use crate::schemes::{Part, Region, Setup, Wanted};
use crate::solver::advance::Solver;
use crate::solver::observer::Observer;
use crate::solver::snapshot::Snapshot;

pub struct Readout {
    observer: Observer,
    rows: Rows,
    /// For each value along each axis; only those in this rank's cells.
    taps: [Vec<Taps>; 3],
    beside: Option<Beside>,
    part: Part,
    /// The quantities that do not depend on the fields, if they are read at one point: they may jump, so they are not interpolated.
    exact: Vec<(usize, Formula, Position)>,
    quantities: usize,
}

impl Solver {
    pub fn snapshot(&self) -> Snapshot<'_> {
        Snapshot { t: self.t, after_jump: true, setup: &self.setup, state: &self.state }
    }

    /// It serves until the solver's next [`Solver::revision`].
    pub fn readout(&self, quantities: &[Quantity], reach: &[Reach]) -> Outcome<Readout> {
        let (graph, setup) = (&Graph::default(), &self.setup);
        if setup.character.is_bare {
            return Err(Problem::new(format!("method \"{}\" does not take monitors", setup.character.name))
                .help("leave `method` out, or collect frames with `history`"));
        }
        let observer = observer_for(setup, quantities, reach, true);
        let nodes: Vec<_> = quantities.iter().map(|&quantity| observer.node(setup, graph, quantity)).collect();
        let mut taps = [0, 1, 2]
            .map(|axis| reach.get(axis).map_or(vec![vec![(0, 1.0)]], |reach| stencils::plain(setup, axis, reach)));
        for (along, own) in taps.iter_mut().zip(&setup.part.cells) {
            along.iter_mut().for_each(|taps| taps.retain(|tap| own.contains(&tap.0)));
        }
        let point = reach.iter().all(|reach| matches!(reach, Reach::At(_))).then(|| positions(setup, reach)[0]);
        let exact = nodes
            .iter()
            .enumerate()
            .filter(|(_, node)| !node.deps().meets(Deps::INPUT))
            .filter_map(|(index, node)| Some((index, node.formula(), point?)))
            .collect();
        Ok(Readout {
            rows: Rows::new(graph, setup, &nodes, taps[0].iter().flatten().map(|tap| tap.0)),
            taps,
            observer,
            beside: Beside::new(setup, quantities, reach),
            part: setup.part.clone(),
            exact,
            quantities: nodes.len(),
        })
    }

    /// What is doubtful about such a readout.
    pub fn doubt_about(&self, quantities: &[Quantity], reach: &[Reach]) -> Option<Problem> {
        let reads = |component: &Component| {
            quantities.iter().any(|quantity| match quantity {
                Quantity::Field(own) | Quantity::Smoothed(own) | Quantity::Flux(own) => own == component,
                Quantity::Material(_) | Quantity::Entry(..) | Quantity::Index => false,
                _ => true,
            })
        };
        let planes = [0, 1, 2].map(|axis| if let Some(Reach::At(at)) = reach.get(axis) { Some(*at) } else { None });
        self.setup.doubt_beside_sheets("monitor", planes, &Vec::from_iter(Component::all().filter(reads)))
    }

    /// A quantity at those of some points that lie beside a surface, each with its index among all; x is fastest.
    pub fn beside_surfaces(&self, quantity: Quantity, reach: &[Reach]) -> Vec<(usize, f64)> {
        let mut found = Vec::new();
        if let Some(mut beside) = Beside::new(&self.setup, &[quantity], reach) {
            let mut observer = observer_for(&self.setup, &[quantity], reach, false);
            let state = observer.centred(&self.setup, &self.state, self.t);
            beside.read(Snapshot { state, ..self.snapshot() }, |_, point, value| found.push((point, value)));
        }
        found
    }
}

/// For the cells that any stencil of these points may read, on any rank.
fn observer_for(setup: &Setup, quantities: &[Quantity], reach: &[Reach], is_repeated: bool) -> Observer {
    let marks = [0, 1, 2].map(|axis| {
        let mut marks = vec![axis >= reach.len(); setup.layout().shape[axis]];
        let taps = reach.get(axis).into_iter().flat_map(|reach| stencils::plain(setup, axis, reach));
        taps.flatten().for_each(|tap| marks[tap.0] = true);
        marks
    });
    // Beside a conductor, a stencil gives way to one side.
    let region = Region::new(marks).widened(&setup.grid, if setup.medium.conductor.is_zero() { 0 } else { 5 });
    Observer::new(setup, &Wanted { quantities, all_variables: false, region, is_repeated })
}

impl Readout {
    /// Appends the values: for each quantity, all its points, with x fastest.
    pub fn read(&mut self, snapshot: Snapshot, out: &mut Vec<f64>) {
        let snapshot =
            Snapshot { state: self.observer.centred(snapshot.setup, snapshot.state, snapshot.t), ..snapshot };
        self.rows.set_time(snapshot.t);
        let [along_x, along_y, along_z] = &self.taps;
        let (points, first) = (along_x.len() * along_y.len() * along_z.len(), out.len());
        out.resize(first + self.quantities * points, 0.0);
        let out = &mut out[first..];
        for (line, (z_taps, y_taps)) in along_z.iter().flat_map(|z| along_y.iter().map(move |y| (z, y))).enumerate() {
            for (&(z, z_weight), &(y, y_weight)) in z_taps.iter().flat_map(|z| y_taps.iter().map(move |y| (z, y))) {
                self.rows.compute(snapshot, y, z);
                for (quantity, out) in out.chunks_mut(points).enumerate() {
                    for (taps, value) in along_x.iter().zip(&mut out[line * along_x.len()..]) {
                        *value += z_weight * y_weight * self.rows.sum(quantity, taps);
                    }
                }
            }
        }
        self.part.sum(out);
        if let Some(beside) = &mut self.beside {
            beside.read(snapshot, |quantity, point, value| out[quantity * points + point] = value);
        }
        for (quantity, formula, [x, y, z]) in &self.exact {
            out[*quantity] = formula.at(&[*x, *y, *z, snapshot.t, 0.0]);
        }
    }
}
