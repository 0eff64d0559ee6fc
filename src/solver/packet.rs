//! What conduction, poles and a grid's k add to a one-way pulse: part of its H, and the poles' own currents and polarisations.
//!
//! The pulse is split among the materials under it, and each part into wavenumbers along the direction of travel.

use rustfft::num_complex::Complex64 as Complex;
use std::collections::HashMap;
use std::f64::consts::TAU;

use ndarray::{Array3, Axis, Zip};
use rustfft::{FftDirection, FftPlanner};

use crate::expr::{Graph, Node, Point, PointSampler, Unary};
use crate::model::{Component, ReIm, Side};
use crate::physics::{Additions, Auxiliary, Frame, Incidence, Material, additions, oblique_additions, palette, ramp};
use crate::schemes::{Setup, State};

/// Below this share of its peak, a pulse is not there.
const ABSENT: f64 = 1e-9;
/// The medium is looked at in about this many cells of the pulse.
const LOOKS: usize = 4096;

/// What E, H and the poles' variables at the centres gain from a pulse of this `strength`.
/// `None` if the pulse meets no conduction and no pole, and has no `k` across its direction.
pub fn disperse(setup: &Setup, strength: ReIm<Node>, frame: Frame, k: [f64; 3], t: f64) -> Option<ReIm<State>> {
    let (graph, incidence) =
        (strength.real.graph, Incidence::new(frame.direction, k, setup.medium.units.light_speed()));
    let size = graph.sum(strength.iter().map(|part| part.apply(Unary::Abs)));
    if incidence.is_none() && !(setup.medium.conducts() && meets_dispersion(setup, size, t)) {
        return None;
    }
    let canvas = Canvas::new(setup, size, frame, incidence, t);
    let whole = canvas.sample_parts(strength);
    let pulse = whole.mapv(Complex::norm);
    let lowest = 0.25 * setup.medium.units.light_speed() / canvas.length_of(&pulse);
    let mut gains = strength.map(|_| setup.empty_state());
    let materials = palette(graph, &setup.medium, &canvas.looks(&pulse)).into_iter();
    for (material, weight) in materials.filter(|own| own.0.is_dispersive() || incidence.is_some()) {
        let part = if weight.is(1.0) { whole.clone() } else { canvas.sample_parts(strength.map(|own| own * weight)) };
        canvas.add_gains(&material, part, lowest, &mut gains);
    }
    Some(gains.map(|gains| where_they_belong(setup, &gains, t)))
}

/// A pole's variables stay zero where the pole is not.
fn where_they_belong(setup: &Setup, gains: &State, t: f64) -> State {
    let (graph, count) = (&Graph::default(), setup.variables());
    let kept = (0..count).map(|variable| {
        let pole = variable
            .checked_sub(setup.components.len())
            .and_then(|index| setup.auxiliaries[index].pole())
            .filter(|&pole| pole < setup.medium.poles.len());
        let is_there = |pole: usize| graph.constant(0.0).less(pole_strength(setup, graph, pole));
        setup.outside_conductors(pole.map_or(graph.constant(1.0), is_there) * graph.input(variable))
    });
    let mut result = setup.empty_state();
    setup.visit(gains, &kept.collect::<Vec<_>>(), &setup.centres(), t, |variable, first, values| {
        result.add(variable, first, values)
    });
    result
}

fn pole_strength<'g>(setup: &Setup, graph: &'g Graph, pole: usize) -> Node<'g> {
    setup.medium.poles[pole].coefficients(graph)[0].apply(Unary::Abs)
}

fn meets_dispersion(setup: &Setup, strength: Node, t: f64) -> bool {
    let (graph, size) = (strength.graph, strength.apply(Unary::Abs));
    let losses = setup.medium.conductivities.iter().map(|formula| graph.import(formula).apply(Unary::Abs));
    let poles = (0..setup.medium.poles.len()).map(|pole| pole_strength(setup, graph, pole));
    let outputs = [size, size * graph.constant(0.0).less(graph.sum(losses.chain(poles)))];
    let mut peaks = [0.0; 2];
    setup.visit_medium(&outputs, t, |output, _, values| {
        peaks[output] = values.iter().copied().fold(peaks[output], f64::max)
    });
    let [anywhere, in_dispersion] = setup.part.max(peaks);
    in_dispersion > ABSENT * anywhere
}

/// The cells that are transformed. Along the direction of travel they go on beyond the walls, unless those are periodic.
struct Canvas<'a> {
    setup: &'a Setup,
    frame: Frame,
    incidence: Option<Incidence>,
    t: f64,
    /// Along each axis, each cell's position and the share of the pulse that is kept there.
    /// There is one cell where nothing varies.
    lines: [Vec<(f64, f64)>; 3],
}

impl<'a> Canvas<'a> {
    fn new(setup: &'a Setup, strength: Node, frame: Frame, incidence: Option<Incidence>, t: f64) -> Canvas<'a> {
        let deps = setup.medium.formulas().iter().fold(strength.deps(), |deps, entry| deps | entry.1.deps());
        let line = |axis: usize| {
            let Some(line) = setup.grid.axes().get(axis).filter(|_| deps.has_axis(axis)) else {
                return vec![(setup.grid.centre([0; 3])[axis], 1.0)];
            };
            let margin = if frame.direction[axis] == 0.0 || line.is_periodic() { 0 } else { (line.cells / 2).max(32) };
            let beyond = |edge: f64, outward: f64, cell: usize| {
                (edge + outward * line.step() * (cell as f64 + 0.5), ramp(1.0 - cell as f64 / margin as f64))
            };
            let inside = (0..line.cells).map(|cell| (line.centre(cell), 1.0));
            let above = (0..margin).map(|cell| beyond(line.high, 1.0, cell));
            inside.chain(above).chain((0..margin).rev().map(|cell| beyond(line.low, -1.0, cell))).collect()
        };
        Canvas { setup, frame, incidence, t, lines: [0, 1, 2].map(line) }
    }

    fn place(&self, (i, j, k): (usize, usize, usize)) -> [f64; 3] {
        [self.lines[0][i].0, self.lines[1][j].0, self.lines[2][k].0]
    }

    fn sample(&self, formula: Node) -> Array3<f64> {
        let mut values = Array3::zeros(self.lines.each_ref().map(Vec::len));
        let mut sampler = PointSampler::new(formula.graph, &[formula], self.setup.hardware.isa);
        for (j, k) in ndarray::indices((self.lines[1].len(), self.lines[2].len())) {
            let row: Vec<[f64; 3]> = (0..self.lines[0].len()).map(|i| self.place((i, j, k))).collect();
            sampler.sample(self.t, 0.0, &row, |i, _, value| {
                let kept = self.lines[0][i].1 * self.lines[1][j].1 * self.lines[2][k].1;
                values[[i, j, k]] = if value.is_finite() { value * kept } else { 0.0 };
            });
        }
        values
    }

    fn sample_parts(&self, formulas: ReIm<Node>) -> Array3<Complex> {
        let mut values = self.sample(formulas.real).mapv(Complex::from);
        formulas
            .imaginary
            .into_iter()
            .for_each(|part| values.zip_mut_with(&self.sample(part), |value, &im| value.im = im));
        values
    }

    /// The root mean square length of a pulse's intensity, along the direction of travel.
    fn length_of(&self, pulse: &Array3<f64>) -> f64 {
        let peak = peak(pulse);
        let [total, first, second] = pulse.indexed_iter().fold([0.0; 3], |sums, (cell, value)| {
            let (place, corner) = (self.place(cell), self.place((0, 0, 0)));
            let ahead: f64 = (0..3).map(|axis| (place[axis] - corner[axis]) * self.frame.direction[axis]).sum();
            [0, 1, 2].map(|power| sums[power] + (value / peak).powi(2) * ahead.powi(power as i32))
        });
        let cell = self.setup.grid.cell_time() * self.setup.medium.units.light_speed();
        (second / total - (first / total).powi(2)).max(cell * cell).sqrt()
    }

    /// Cells all over the pulse, each with the pulse's size there.
    fn looks(&self, pulse: &Array3<f64>) -> Vec<(Point, f64)> {
        let peak = peak(pulse);
        let present = || pulse.indexed_iter().filter(|(_, value)| value.abs() > ABSENT * peak);
        let share = LOOKS as f64 / present().count() as f64;
        let is_taken = |index: usize| (index as f64 * 0.618_033_988_749_895).fract() < share;
        let look = |(cell, value): (_, &f64)| {
            let [x, y, z] = self.place(cell);
            ([x, y, z, self.t, 0.0], value.abs() / peak)
        };
        present().enumerate().filter(|entry| is_taken(entry.0)).map(|entry| look(entry.1)).collect()
    }

    /// Along the axes that the direction has a part in.
    fn transform(&self, values: &mut Array3<Complex>, direction: FftDirection) {
        for axis in (0..3).filter(|&axis| self.frame.direction[axis] != 0.0) {
            let count = self.lines[axis].len();
            let (plan, scale) = (FftPlanner::new().plan_fft(count, direction), (count as f64).sqrt().recip());
            for mut lane in values.lanes_mut(Axis(axis)) {
                let mut line = lane.to_vec();
                plan.process(&mut line);
                lane.iter_mut().zip(line).for_each(|(entry, value)| *entry = value * scale);
            }
        }
    }

    /// ck along the direction of travel, for an entry of the transform.
    fn frequency(&self, (i, j, k): (usize, usize, usize)) -> f64 {
        let carried = self.setup.view.envelope_k();
        let part = |(axis, line): (usize, &crate::model::Axis)| {
            let cycles = [i, j, k][axis] as f64 / self.lines[axis].len() as f64;
            (TAU * (cycles - cycles.round()) / line.step() + carried[axis]) * self.frame.direction[axis]
        };
        self.setup.grid.axes().iter().enumerate().map(part).sum::<f64>() * self.setup.medium.units.light_speed()
    }

    /// Adds what the part of the pulse that lies in one material gives to each variable.
    fn add_gains(&self, material: &Material, mut spectrum: Array3<Complex>, lowest: f64, gains: &mut ReIm<State>) {
        self.transform(&mut spectrum, FftDirection::Forward);
        let floor = 1e-13 * spectrum.iter().fold(0.0, |size: f64, value| size.max(value.norm()));
        // Wavenumbers that agree to five digits are solved for once.
        // Without a k, the wave of a negative one is the conjugate of that of a positive one.
        let reduced = |frequency: f64| if self.incidence.is_some() { frequency } else { frequency.abs() };
        let key = |frequency: f64| reduced(frequency).to_bits() >> 35;
        let mut axes = self.setup.grid.axes().iter().zip(self.frame.direction);
        let repeats = axes.all(|(line, part)| part == 0.0 || line.is_periodic());
        let mut solved: HashMap<u64, Additions> = HashMap::new();
        for (entry, _) in spectrum.indexed_iter().filter(|(_, value)| value.norm() > floor) {
            let frequency = reduced(self.frequency(entry));
            solved.entry(key(frequency)).or_insert_with(|| match self.incidence {
                Some(incidence) => oblique_additions(material, self.frame, incidence, frequency, lowest, repeats),
                None => additions(material, self.frame, frequency, lowest),
            });
        }
        for (variable, [row, axis], unit) in outputs(self.setup) {
            if solved.values().all(|added| added[row][axis] == Complex::ZERO) {
                continue;
            }
            let mut gain = Zip::indexed(&spectrum).map_collect(|entry, &value| {
                let frequency = self.frequency(entry);
                let factor = solved.get(&key(frequency)).map_or(Complex::ZERO, |added| added[row][axis]);
                value * if frequency < reduced(frequency) { factor.conj() } else { factor }
            });
            self.transform(&mut gain, FftDirection::Inverse);
            for (gains, turn) in gains.iter_mut().zip([Complex::ONE, -Complex::I]) {
                for first in gains.layout.rows() {
                    let cell = |x: usize| [0, 1, 2].map(|axis| [x, first[1], first[2]][axis] % self.lines[axis].len());
                    let values: Vec<f64> =
                        gains.layout.cells()[0].clone().map(|x| (gain[cell(x)] * turn).re * unit).collect();
                    gains.add(variable, first, &values);
                }
            }
        }
    }
}

fn peak(values: &Array3<f64>) -> f64 {
    values.iter().fold(0.0, |peak: f64, value| peak.max(value.abs()))
}

/// Each variable that gains, with its place in the [`Additions`] and the unit that it has there.
fn outputs(setup: &Setup) -> Vec<(usize, [usize; 2], f64)> {
    let units = setup.medium.units;
    let of_field =
        |&Component { side, axis }: &Component| Some(([side as usize, axis], units.as_electric(side).recip()));
    let of_pole = |auxiliary: &Auxiliary| match *auxiliary {
        Auxiliary::Pml(..) | Auxiliary::Charge(_) => None,
        _ if auxiliary.pole() >= Some(setup.medium.poles.len()) => None,
        Auxiliary::Polarization(pole, _) if !setup.medium.poles[pole].kind.is_bound => None,
        Auxiliary::Current(pole, axis) => Some(([2 + 2 * pole, axis], units.vacuum(Side::Electric))),
        Auxiliary::Polarization(pole, axis) => Some(([3 + 2 * pole, axis], units.vacuum(Side::Electric))),
    };
    let all = setup.components.iter().map(of_field).chain(setup.auxiliaries.iter().map(of_pole));
    all.enumerate().filter_map(|(variable, output)| output.map(|(place, unit)| (variable, place, unit))).collect()
}
