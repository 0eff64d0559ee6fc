//! Sets up each run, and turns what the runs gather into shares of the incident wave.

use std::ops::Range;

use num_complex::Complex64 as Complex;

use super::bench::Bench;
use super::channels::{Channels, Modes, PlaneWaves, Share};
use super::grazing::Grazing;
use super::plan::{Planner, Shot, Volley, ends};
use super::request::{Light, Request};
use super::results::Results;
use super::section::Section;
use super::signal::constant;
use super::steadiness::{Scales, Steadiness, Verdict};
use super::survey::Survey;
use super::transforms::{Sums, Transforms};
use crate::expr::Graph;
use crate::model::{Outcome, Problem, Side};
use crate::solver::Solver;
use crate::text::number;

/// An echo from the PMLs gets a warning from this share of the incident amplitude on.
const LOUD: f64 = 1e-3;

pub struct Experiment {
    request: Request,
    bench: Bench,
    channels: Box<dyn Channels>,
    omegas: Vec<f64>,
    /// The time in which the slowest light crosses the grid and comes back.
    round_trip: f64,
    /// For each frequency and each harmonic, the share of an amplitude that the PMLs may return.
    echoes: Vec<f64>,
    pub warnings: Vec<Problem>,
    /// For each frequency that is done, each harmonic and each channel.
    shares: Vec<[Share; 2]>,
}

/// The fields on the two planes, for each frequency of a volley and each harmonic, as its runs add up.
#[derive(Default)]
pub struct Harvest(Vec<[Section; 2]>);

impl Experiment {
    pub fn new(solver: &Solver, request: Request) -> Outcome<Experiment> {
        let mut bench = Bench::new(solver, &request)?;
        let (omegas, dark) = (request.omegas(bench.grid.units)?, bench.solver(0.0)?);
        let [lowest, highest] = ends(&omegas);
        let top = highest + request.harmonics as f64 * request.spacing();
        let mut survey = Survey::new(&bench, request.period);
        survey.check(&request, top, dark.cells_needed())?;
        let slowest = [lowest, highest, top].map(|omega| survey.indices(omega)[1]).into_iter().fold(1.0, f64::max);
        let (round_trip, mut warnings) = (2.0 * slowest.min(10.0) * bench.grid.crossing_time(), survey.warnings);

        let lines: Vec<f64> = omegas.iter().flat_map(|&omega| request.lines(omega)).collect();
        let (channels, echoes): (Box<dyn Channels>, _) = match request.light {
            Light::Plane { polarization, orders } => {
                let grazing = Grazing::new(&bench, &lines, slowest * top / bench.grid.units.light_speed());
                let echoes = grazing.met(&mut bench, dark.layer_cells(request.axis));
                (Box::new(PlaneWaves::new(&bench, polarization, orders)?), echoes)
            }
            Light::Guided(asked) => {
                let (modes, doubt) = Modes::new(&bench, &dark, asked, highest)?;
                warnings.extend(doubt);
                (Box::new(modes), vec![0.0; lines.len()])
            }
        };
        Ok(Experiment { request, bench, channels, omegas, round_trip, echoes, warnings, shares: Vec::new() })
    }

    /// The runs, in the order of the frequencies, and a guess at their whole duration.
    pub fn plan(&mut self) -> Outcome<(Vec<Volley>, f64)> {
        // A frequency that cannot be sent should fail before any run.
        self.omegas.chunks(1).try_for_each(|omega| self.channels.can_share(omega).map(drop))?;
        let planner = Planner {
            omegas: &self.omegas,
            period: self.request.period,
            is_linear: self.bench.medium.is_wholly_linear(),
            is_complex: self.bench.grid.is_complex(),
            ring_down: 2.0 * self.round_trip,
        };
        let mut can_share = |band: Range<usize>| self.channels.can_share(&self.omegas[band]).unwrap_or(false);
        let volleys = planner.volleys(0..self.omegas.len(), &mut can_share);
        let duration = planner.duration(&volleys);
        Ok((volleys, duration))
    }

    /// The solver of one run with its source, what reads it, and the rule that ends it.
    pub fn prepare(&mut self, volley: &Volley, shot: Shot) -> Outcome<(Solver, Transforms, Steadiness)> {
        let (omegas, mut solver) = (&self.omegas[volley.band.clone()], self.bench.solver(shot.delay)?);
        let (graph, amplitude) = (&Graph::default(), self.request.amplitude.unwrap_or(1.0));
        let signal = constant(graph, shot.phase * amplitude) * volley.signal.formula(graph);
        let (source, size) = self.channels.source(omegas, signal)?;
        solver.drive(source)?;
        let lines = omegas.iter().flat_map(|&omega| self.request.lines(omega)).collect();
        let transforms = Transforms::new(&self.bench, &solver, lines)?;
        Ok((solver, transforms, Steadiness::new(self.scales(volley, size * amplitude))?))
    }

    /// For an incident wave whose E has this root mean square.
    fn scales(&self, Volley { band, signal, .. }: &Volley, size: f64) -> Scales {
        let (&Request { period, tolerance, max_time, .. }, units) = (&self.request, self.bench.grid.units);
        // A real signal has half of its amplitude at −ω.
        let (share, count) = (if self.bench.grid.is_complex() { 1.0 } else { 0.5 }, 2 * self.request.harmonics + 1);
        let lines = band.start * count..band.end * count;
        let incident =
            Vec::from_iter(lines.clone().map(|line| share * size * signal.strength(self.omegas[line / count])));
        let weakest = incident.iter().copied().fold(size * signal.width, f64::min);
        let energy =
            units.vacuum(Side::Electric) * units.light_speed() * self.bench.area() * weakest.powi(2) / signal.width;
        let echo = self.echoes[lines].iter().copied().fold(0.0, f64::max);
        Scales { signal: *signal, incident, energy, round_trip: self.round_trip, period, tolerance, echo, max_time }
    }

    /// Whether a run is done, at the rule's next look. `energy` is that in the grid.
    pub fn look(&mut self, rule: &mut Steadiness, transforms: &mut Transforms, energy: f64) -> Outcome<Verdict> {
        rule.look(transforms, self.channels.as_mut(), energy)
    }

    /// Adds a run's transforms to those of the others in its volley.
    pub fn gather(&self, harvest: &mut Harvest, shot: Shot, transforms: &Transforms, sums: &Sums) {
        let sections = transforms.sections(sums);
        harvest.0.resize(sections.len(), [0, 1].map(|_| Section::zeros(sections[0][0].parts[0].len())));
        for ((sums, sections), n) in harvest.0.iter_mut().zip(sections).zip(self.request.harmonic_numbers().cycle()) {
            // On the medium's own clock, harmonic n has this phase against the incident wave.
            let weight = shot.phase.conj() * Complex::cis(n * self.request.spacing() * shot.delay);
            (0..2).for_each(|plane| sums[plane].add(weight, &sections[plane]));
        }
    }

    /// Notes the shares of a volley whose runs are done.
    pub fn note(&mut self, volley: &Volley, Harvest(mut fields): Harvest) -> Outcome<()> {
        let harmonics = self.request.harmonics;
        for (index, fields) in volley.band.clone().zip(fields.chunks_mut(2 * harmonics + 1)) {
            let omega = self.omegas[index];
            let (amplitude, incident) = self.channels.incident(omega, &fields[harmonics][0])?;
            fields[harmonics][0].add(-Complex::ONE, &incident);
            self.warnings.extend(self.loud_echo(index, fields, incident.size()));
            for (line, fields) in self.request.lines(omega).zip(fields) {
                let [reflected, transmitted] = [0, 1].map(|plane| self.channels.leaving(plane, line, &fields[plane]));
                let weight = self.weight(omega, line);
                // Adding zero makes −0 plain.
                let relative = |share: Share| Share {
                    amplitude: weight * share.amplitude / amplitude,
                    power: weight * share.power / incident.power() + 0.0,
                };
                self.shares.extend(reflected?.into_iter().zip(transmitted?).map(|(r, t)| [r, t].map(relative)));
            }
        }
        Ok(())
    }

    /// Warns if the PMLs may return much of one frequency's harmonics.
    fn loud_echo(&self, index: usize, fields: &[[Section; 2]], incident: f64) -> Option<Problem> {
        let mut lines = self.request.harmonic_numbers().zip(fields).zip(&self.echoes[index * fields.len()..]);
        let ((n, _), _) = lines.find(|((_, own), echo)| *echo * own[0].size().max(own[1].size()) > LOUD * incident)?;
        let (axis, harmonic) = (&self.request.frequencies.axis, format!(" of harmonic {n}"));
        let message = format!(
            "the result is less accurate at the {} {}, where light{} grazes the planes",
            axis.name,
            number(axis.values[index]),
            if fields.len() > 1 { &harmonic } else { "" }
        );
        Some(
            Problem::new(message)
                .help("keep orders and harmonics off their light lines, or give the grid a thicker `pml`"),
        )
    }

    /// How a harmonic's amplitude and its power count. In a linear medium each is a wave of its own, whatever its sign.
    fn weight(&self, omega: f64, line: f64) -> f64 {
        let mirror = 2.0 * omega / self.request.spacing();
        let is_mixed = !self.bench.medium.is_wholly_linear() && (mirror - mirror.round()).abs() < 1e-9 * mirror;
        match line {
            // A real wave's transform holds half of its amplitude, and all of a static field.
            0.0 if is_mixed => 0.5,
            // This is the very wave of another harmonic, where it counts.
            ..0.0 if is_mixed => 0.0,
            _ => 1.0,
        }
    }

    pub fn results(&self) -> Results {
        Results::new(&self.request, self.channels.axes(), &self.shares, self.bench.grid.units)
    }
}
