//! The sheets J = n × H and M = −n × E of a one-way source, for the wave that the medium on its plane carries.

use rustfft::num_complex::Complex64 as Complex;
use std::sync::Arc;

use super::beam::beam_currents;
use super::filter::filtered;
use super::material::Material;
use super::oblique::Incidence;
use super::palette::palette;
use super::plane_wave::{Crystal, Frame, Number, Pair, along, forward_root, instant_wave, tensors};
use super::signal::{Signal, Spectrum, at_place, places_on};
use crate::expr::{Binary, Deps, External, Graph, Node, Op, Point, Var};
use crate::model::{Component, Currents, Grid, Injection, Medium, Source};
use crate::physics::laws::Vector;
use crate::physics::system::System;
use crate::problem::Outcome;

/// Runge-Kutta steps along a nonlinear law. They are taken at every stage.
const NONLINEAR_STEPS: usize = 3;
/// The medium on the plane is looked at in this many places and times.
const LOOKS: usize = 2048;

/// The source, with the currents that send its wave one way in `medium`.
pub fn matched(source: &Source, grid: &Grid, medium: &Medium) -> Outcome<Source> {
    let Some(wave) = &source.wave else { return Ok(source.clone()) };
    if let Some(beam) = &wave.beam {
        let made = Source::new(grid, beam_currents(wave, beam, medium), source.planes)?;
        return Ok(Source { wave: source.wave.clone(), start: source.start, ..made });
    }
    let (graph, mut terms) = (&Graph::default(), Vec::new());
    for (real, power) in wave.terms() {
        let plane = Plane::new(graph, &real, grid, medium, source.start);
        terms.push((plane.currents(Share::Real), power));
        terms.extend(plane.incidence.map(|_| (plane.currents(Share::Imaginary), power + 1)));
    }
    let made = Source::of_terms(grid, terms, source.planes, wave.followed_k(grid))?;
    Ok(Source { wave: source.wave.clone(), start: source.start, ..made })
}

/// A part of the wave that a real signal sends. With a k, a crystal that has no mirror for that gives an imaginary one.
#[derive(Clone, Copy, PartialEq)]
enum Share {
    Real,
    Imaginary,
}

/// A wave, and the medium on its plane.
pub struct Plane<'a, 'g> {
    graph: &'g Graph,
    wave: &'a Injection,
    grid: &'a Grid,
    medium: Medium,
    start: f64,
    frame: Frame,
    incidence: Option<Incidence>,
    palette: Vec<(Material, Node<'g>)>,
    /// That of the signal, where it is needed.
    pub spectrum: Option<Spectrum>,
}

impl<'a, 'g> Plane<'a, 'g> {
    pub fn new(graph: &'g Graph, wave: &'a Injection, grid: &'a Grid, medium: &Medium, start: f64) -> Plane<'a, 'g> {
        // On a surface, the medium that counts is the one that the wave goes into.
        let ahead = 1e-9 * grid.axes()[wave.axis].step() * wave.direction[wave.axis].signum();
        let medium = medium.extruded(wave.axis, wave.position + ahead);
        let k = grid.k_along(|axis| axis != wave.axis);
        let incidence = Incidence::new(wave.direction, k, medium.units.light_speed());
        let is_filtered = medium.conducts() || incidence.is_some();
        let mut palette = if is_filtered { palette(graph, &medium, &looks(wave, grid, start)) } else { Vec::new() };
        palette.retain(|(material, _)| material.is_dispersive() || incidence.is_some());
        let signal = graph.import(&wave.signal) * graph.import(&wave.profile);
        let spectrum = (wave.is_slanted() || !palette.is_empty())
            .then(|| Signal::strongest(signal, grid, wave.planes(), start).spectrum())
            .flatten();
        let frame = Frame::new(wave.direction, wave.polarization);
        Plane { graph, wave, grid, medium, start, frame, incidence, palette, spectrum }
    }

    /// A value at the centre of the plane, as the source starts.
    pub fn at_start(&self, formula: Node) -> f64 {
        formula.formula().at(&self.origin())
    }

    fn origin(&self) -> Point {
        let [x, y, z] = self.wave.centre(self.grid);
        [x, y, z, self.grid.just_after(self.start), 0.0]
    }

    /// The modes of a crystal sweep along the plane at different speeds, so a slanted wave is sent as each in turn.
    pub fn modes(&self) -> Vec<Pair<f64>> {
        if self.wave.is_slanted() {
            Material::at(&self.medium, &self.origin()).modes(self.frame)
        } else {
            vec![[1.0, 0.0]]
        }
    }

    /// The carrier as an s, a hair off the axis on which lossless poles lie.
    fn carrier(&self) -> Complex {
        let slowest = 1e-6 / self.grid.crossing_time();
        Complex::new(1e-9, 1.0) * self.spectrum.as_ref().map_or(slowest, |spectrum| spectrum.carrier.max(slowest))
    }

    fn carrier_index(&self, material: &Material, mode: Pair<f64>) -> f64 {
        (material.responding(self.frame, self.carrier()).index(mode) / self.carrier()).re
    }

    /// A mode's index at the carrier, all over the plane.
    pub fn index(&self, mode: Pair<f64>) -> Node<'g> {
        let added = self.palette.iter().map(|(material, weight)| {
            *weight * (self.carrier_index(material, mode) - material.instant(self.frame).index(mode).re)
        });
        Crystal::new(tensors(self.graph, &self.medium), self.frame).index(mode) + self.graph.sum(added)
    }

    /// The index that sets the delay along the plane: that at the centre. It follows jumps in time, so that the wave
    /// keeps its direction. To follow a smooth change would shift the frequency along the plane.
    fn steering_index(&self, mode: Pair<f64>) -> Node<'g> {
        let index = at_place(self.index(mode), self.wave.centre(self.grid));
        if index.derivative(Var::Time).is(0.0) { index } else { self.graph.constant(self.at_start(index)) }
    }

    fn currents(&self, share: Share) -> Currents {
        let waves: Vec<[Vector; 2]> = self.modes().into_iter().map(|mode| self.fields(mode, share)).collect();
        self.wave.sheets(|Component { side, axis }, sign| {
            let field = self.graph.sum(waves.iter().map(|fields| fields[side as usize][axis])) * sign;
            Some(field).filter(|field| !field.is(0.0))
        })
    }

    /// E and H of one mode on the plane.
    fn fields(&self, mode: Pair<f64>, share: Share) -> [Vector<'g>; 2] {
        let (graph, steering) = (self.graph, self.steering_index(mode));
        let slowness = steering / self.medium.units.light_speed();
        let retarded = graph.var(Var::Time) - self.wave.delay(graph, self.grid, |part| slowness * part);
        let strength =
            graph.import(&self.wave.signal).substitute(Var::Time, retarded) * graph.import(&self.wave.profile);
        let mut fields = match share {
            Share::Real => instant_wave(&self.medium, self.frame, mode, strength, NONLINEAR_STEPS),
            Share::Imaginary => [[graph.constant(0.0); 3]; 2],
        };
        for (material, weight) in &self.palette {
            for Component { side, axis } in Component::all().filter(|component| component.axis != self.wave.axis) {
                let added = self.after_filter(self.response(material, mode, Component { side, axis }, share), retarded);
                let field = &mut fields[side as usize][axis];
                *field = *field + *weight * added / self.medium.units.as_electric(side);
            }
        }
        let (index, slant) = (self.index(mode), Slant::of(self.wave));
        if let Some(slant) = slant.filter(|_| index != steering) {
            // Where the index is another, the wave leaves at Snell's angle. Near grazing the ratio is cut off.
            let cosine_squared = -((steering / index).square() * slant.sine.powi(2)) + 1.0;
            let ratio = (cosine_squared / slant.cosine.powi(2)).combine(Binary::Max, graph.constant(0.1)).sqrt();
            fields[1] = slant.refracted(fields[1], [ratio - 1.0, ratio.recip() - 1.0]);
        }
        fields
    }

    /// What a material's conduction and poles, and a grid's k, add to a component of E or Z₀H, for the signal exp(st).
    fn response(
        &self,
        material: &Material,
        mode: Pair<f64>,
        part: Component,
        share: Share,
    ) -> impl Fn(Complex) -> Complex + use<> {
        let incidence = self.incidence;
        let (material, frame, slant) = (material.clone(), self.frame, Slant::of(self.wave));
        let (index, instant) = (self.carrier_index(&material, mode), material.instant_fields(frame, mode));
        move |s: Complex| {
            let crystal = material.responding(frame, s);
            let mut fields = crystal.fields(mode.map(Complex::from), crystal.index_times(mode));
            if let Some(slant) = slant {
                // The delay along the plane is that of the carrier, so other frequencies leave at other angles.
                let gamma = crystal.index(mode);
                let ratio = forward_root(gamma * gamma - (s * index * slant.sine).powi(2)) / (gamma * slant.cosine);
                fields[1] = slant.refracted(fields[1], [ratio - 1.0, ratio.inv() - 1.0]);
            }
            let added = |fields: [[Complex; 3]; 2]| {
                fields[part.side as usize][part.axis] - instant[part.side as usize][part.axis]
            };
            let Some(incidence) = incidence else { return added(fields) };
            // The conjugate of a wave with k is one with −k, so these two filters are real.
            let [own, mirrored] = [incidence, incidence.mirrored()].map(|own| added(own.fields(&material, s, fields)));
            if share == Share::Real { (own + mirrored) * 0.5 } else { (own - mirrored) * Complex::new(0.0, -0.5) }
        }
    }

    /// The signal times the profile, after a filter with this `response`.
    fn after_filter(
        &self,
        response: impl Fn(Complex) -> Complex + Send + Sync + 'static,
        retarded: Node<'g>,
    ) -> Node<'g> {
        let graph = self.graph;
        let mut rates = [self.grid.cell_time(), self.grid.crossing_time()].map(f64::recip).into_iter();
        if rates.all(|rate| response(Complex::new(0.1, 0.3) * rate).norm() < 1e-12) {
            return graph.constant(0.0);
        }
        let (signal, profile) = (graph.import(&self.wave.signal), graph.import(&self.wave.profile));
        let (in_time, rest) = factors_of_time(signal);
        let (signal, profile) = match (rest.deps().meets(Deps::TIME), in_time.deps().meets(Deps::TIME)) {
            // Each place has a signal of its own. It is matched at the carrier, where s f = f′.
            (true, _) => {
                let (at_carrier, omega) = (response(self.carrier()), self.carrier().im);
                let added = signal * at_carrier.re + signal.derivative(Var::Time) * (at_carrier.im / omega);
                return added.substitute(Var::Time, retarded) * profile;
            }
            (false, true) => (in_time, rest * profile),
            (false, false) => factors_of_time(signal * profile),
        };
        // Some of the plane reads the signal at earlier times than the start.
        let earliest = places_on(self.grid, self.wave.planes(), 256)
            .map(|[x, y, z]| retarded.formula().at(&[x, y, z, self.start, 0.0]))
            .fold(self.start, f64::min);
        let series = filtered(signal.formula(), earliest, 0.5 * self.grid.cell_time(), response);
        graph.apply(&External::Series(Arc::new(series), 0), &[retarded]) * profile
    }
}

/// Places and times on the plane, each with its importance. Late times count for less, as a run may not reach them.
fn looks(wave: &Injection, grid: &Grid, start: f64) -> Vec<(Point, f64)> {
    let look = |(index, [x, y, z]): (usize, [f64; 3])| {
        let share = (index as f64 * 0.754_877_666_246_693).fract();
        let crossings = 0.1 * (1e5_f64.powf(share) - 1.0);
        ([x, y, z, grid.just_after(start) + crossings * grid.crossing_time(), 0.0], (1.0 + 0.25 * crossings).powi(-3))
    };
    let places: Vec<[f64; 3]> = places_on(grid, wave.planes(), LOOKS).collect();
    // What the medium settles to matters, though.
    let [x, y, z] = wave.centre(grid);
    let last = ([x, y, z, start + 1e4 * grid.crossing_time(), 0.0], 0.1);
    places.into_iter().cycle().take(LOOKS).enumerate().map(look).chain([last]).collect()
}

/// A product as two factors: all of its own that depend on nothing but time, and the others.
fn factors_of_time(product: Node) -> (Node, Node) {
    let (graph, one) = (product.graph, product.graph.constant(1.0));
    match product.op() {
        _ if !product.deps().meets(Deps::SPACE) => (product, one),
        Op::Binary(function @ (Binary::Mul | Binary::Div), a, b) => {
            let [a, b] = [a, b].map(|id| factors_of_time(graph.node(id)));
            (a.0.combine(function, b.0), a.1.combine(function, b.1))
        }
        _ => (one, product),
    }
}

/// How a wave leans against the normal of its plane.
#[derive(Clone, Copy)]
struct Slant {
    sine: f64,
    cosine: f64,
    /// The directions within the plane: along the wave, and across it.
    units: [[f64; 3]; 2],
}

impl Slant {
    fn of(wave: &Injection) -> Option<Slant> {
        let [next, last] = [1, 2].map(|turn| (wave.axis + turn) % 3);
        let (sine, mut units) = (wave.direction[next].hypot(wave.direction[last]), [[0.0; 3]; 2]);
        [units[0][next], units[0][last]] = [next, last].map(|axis| wave.direction[axis] / sine);
        [units[1][next], units[1][last]] = [-units[0][last], units[0][next]];
        wave.is_slanted().then_some(Slant { sine, cosine: wave.direction[wave.axis].abs(), units })
    }

    /// H with its parts along and across the wave grown by these shares. For the same E in the plane, the first
    /// goes as the cosine of the angle (s polarisation), and the second as its inverse (p).
    fn refracted<T: Number>(&self, magnetic: [T; 3], growth: [T; 2]) -> [T; 3] {
        let [s, p] = [0, 1].map(|part| along(magnetic, self.units[part]) * growth[part]);
        [0, 1, 2].map(|axis| magnetic[axis] + s * self.units[0][axis] + p * self.units[1][axis])
    }
}

pub fn with_matched_sources(system: System) -> Outcome<System> {
    let sources = system.sources.iter().map(|source| matched(source, &system.view, &system.medium));
    let sources = sources.map(|source| source.map(|source| system.spread(source)));
    Ok(System { sources: sources.collect::<Outcome<_>>()?, ..system })
}
