//! A plane wave, and the orders that a grating makes of it. The order m varies along the planes as exp(i(k + 2πm/L)·r).

use std::f64::consts::TAU;

use num_complex::Complex64 as Complex;

use super::interface::{Channels, Share};
use super::uniform::{Pair, Waves};
use crate::analysis::Coordinate;
use crate::analysis::scattering::bench::Bench;
use crate::analysis::scattering::request::{Polarization, signed_range};
use crate::analysis::scattering::section::Section;
use crate::analysis::scattering::signal::constant;
use crate::expr::{Node, Parts};
use crate::model::{AXES, Boundary, Named, Outcome, Problem, Source};
use crate::physics::{Material, Position};
use crate::text::number;

/// One source serves several frequencies if it sends this share or less in the other polarisation.
const IMPURITY: f64 = 1e-7;
/// A wave travels if it carries this share of the power that its E and H could.
const TRAVELS: f64 = 1e-3;

pub struct PlaneWaves {
    bench: Bench,
    /// On the plane `from`.
    material: Material,
    /// Of the incident wave, along the two tangents: the wave vector, and the unit vector of E.
    wave_vector: [f64; 2],
    polarization: Pair,
    /// The axes along which orders are counted, and the highest order.
    counted: Vec<usize>,
    orders: usize,
    points: Vec<Position>,
}

impl PlaneWaves {
    pub fn new(bench: &Bench, polarization: Option<Polarization>, orders: Option<usize>) -> Outcome<PlaneWaves> {
        let (points, wave_vector) =
            (bench.points(), bench.tangents().map(|axis| bench.grid.k.map_or(0.0, |k| k[axis])));
        let [x, y, z] = points[0];
        if bench.medium.conductor.at(&[x, y, z, 0.0, 0.0]) != 0.0 {
            return Err(Problem::new("the plane `from` lies in a perfect conductor").about("from"));
        }
        let polarization = tangential(bench, polarization, wave_vector)?;
        check_walls(bench, polarization)?;
        let counted = orders.map(|orders| grating_axes(bench, orders)).transpose()?.unwrap_or_default();
        let material = Material::at(&bench.medium, &[x, y, z, 0.0, 0.0]);
        Ok(PlaneWaves {
            bench: bench.clone(),
            material,
            wave_vector,
            polarization,
            counted,
            orders: orders.unwrap_or(0),
            points,
        })
    }

    fn waves(&self, omega: f64) -> Outcome<Waves> {
        let ([b, c], speed) = (self.bench.tangents(), self.bench.grid.units.light_speed());
        let axes = [self.bench.axis, b, c];
        let tensors = self.material.complex_tensors(omega).map(|tensor| axes.map(|i| axes.map(|j| tensor[i][j])));
        let waves = Waves::new(tensors, self.wave_vector.map(|k| k * speed / omega), self.bench.heading)?;
        let [e, f, g, h] = waves.forward(self.polarization);
        if (e * g.conj() + f * h.conj()).re > TRAVELS * g.norm().hypot(h.norm()) {
            return Ok(waves);
        }
        let message = format!("no wave of the frequency {} travels through the plane `from`", number(omega / TAU));
        Err(Problem::new(message)
            .help("the medium there must carry light; with `k`, the frequency must lie above its light line")
            .about("from"))
    }

    /// The E on the source's plane that becomes the polarisation on `from`.
    fn at_source(&self, waves: &Waves, omega: f64) -> Pair {
        let distance = (self.bench.planes[0] - self.bench.source).abs();
        waves.carried(self.polarization, -distance * omega / self.bench.grid.units.light_speed())
    }

    /// The fields on the source's plane, for the middle of some frequencies.
    fn sent(&self, omegas: &[f64]) -> Outcome<[Complex; 4]> {
        let middle = omegas[omegas.len() / 2];
        let sent = self.waves(middle).map(|waves| waves.forward(self.at_source(&waves, middle)))?;
        // Rounding must not excite the other polarisation, which would double the work.
        let rounding = 1e-9 * sent.iter().map(|part| part.norm()).fold(0.0, f64::max);
        Ok(sent.map(|part| if part.norm() > rounding { part } else { Complex::ZERO }))
    }

    /// How an order varies over the points. `order` has a number for each counted axis.
    fn pattern(&self, order: &[f64]) -> Vec<Complex> {
        let mut k = [0.0; 3];
        self.bench.tangents().into_iter().zip(self.wave_vector).for_each(|(axis, own)| k[axis] = own);
        self.counted
            .iter()
            .zip(order)
            .for_each(|(&axis, m)| k[axis] += m * TAU / self.bench.grid.axes()[axis].length());
        self.points.iter().map(|point| Complex::cis((0..3).map(|axis| k[axis] * point[axis]).sum())).collect()
    }

    fn amplitude(&self, electric: &[Complex]) -> Complex {
        electric.iter().zip(self.polarization).map(|(part, unit)| part * unit.conj()).sum()
    }
}

impl Channels for PlaneWaves {
    fn axes(&self) -> Vec<Coordinate> {
        let name = |axis: usize| if self.counted.len() == 1 { "order".into() } else { format!("order_{}", AXES[axis]) };
        self.counted.iter().map(|&axis| Coordinate::new(&name(axis), signed_range(self.orders).collect())).collect()
    }

    fn can_share(&mut self, omegas: &[f64]) -> Outcome<bool> {
        let (sent, mut is_pure) = (self.sent(omegas)?, true);
        for &omega in omegas {
            let waves = self.waves(omega)?;
            let ([a, b], [c, d]) = (waves.forward_part(sent), self.at_source(&waves, omega));
            let [size, wanted] = [a.norm().hypot(b.norm()), c.norm().hypot(d.norm())];
            is_pure &= (a * d - b * c).norm() < IMPURITY * size * wanted && size > 0.3 * wanted;
        }
        Ok(is_pure)
    }

    /// The sheets J = n × H and M = −n × E of the incident wave, whose radiation cancels behind them.
    fn source(&mut self, omegas: &[f64], signal: Parts<Node>) -> Outcome<(Source, f64)> {
        let (Bench { grid, axis, heading, source, .. }, mut parts) = (&self.bench, [Vec::new(), Vec::new()]);
        for ((field, scale), sent) in self.bench.components().into_iter().zip(self.sent(omegas)?) {
            if let Some((driven, handedness)) = field.partner(*axis).filter(|_| sent != Complex::ZERO) {
                let current = constant(signal.re.graph, sent * (-handedness * heading / scale)) * signal;
                parts[0].push((driven, current.re.formula()));
                parts[1].extend(grid.is_complex().then(|| (driven, current.im.formula())));
            }
        }
        let planes = [0, 1, 2].map(|other| (other == *axis).then_some(*source));
        Ok((Source::of_terms(grid, parts.into_iter().zip(0..).collect(), planes, grid.k.unwrap_or_default())?, 1.0))
    }

    fn incident(&mut self, omega: f64, fields: &Section) -> Outcome<(Complex, Section)> {
        let (waves, pattern) = (self.waves(omega)?, self.pattern(&[]));
        let electric = waves.forward_part(fields.along(&pattern));
        Ok((self.amplitude(&electric), Section::patterned(waves.forward(electric), &pattern)))
    }

    fn leaving(&mut self, plane: usize, _: f64, fields: &Section) -> Outcome<Vec<Share>> {
        let orders = self.counted.iter().fold(vec![Vec::new()], |orders: Vec<Vec<f64>>, _| {
            orders
                .iter()
                .flat_map(|order| signed_range(self.orders).map(move |m| [&order[..], &[m]].concat()))
                .collect()
        });
        let share = |order: Vec<f64>| {
            let parts = fields.along(&self.pattern(&order));
            let power =
                if order.is_empty() { fields.power() } else { Section::patterned(parts, &[Complex::ONE]).power() };
            Share { amplitude: self.amplitude(&parts), power: [-power, power][plane] }
        };
        Ok(orders.into_iter().map(share).collect())
    }
}

/// The unit vector of E along the two tangents.
fn tangential(bench: &Bench, given: Option<Polarization>, [b, c]: [f64; 2]) -> Outcome<Pair> {
    let (tangents, is_oblique) = (bench.tangents(), b != 0.0 || c != 0.0);
    // As for a pulse, E lies along y by default, or along x if the light goes along y or z.
    let usual = tangents.map(|axis| f64::from(axis == usize::from(bench.axis == 0)));
    let [b, c] = if is_oblique { [b, c] } else { usual };
    let vector = match given {
        None => usual.map(Complex::from),
        Some(Polarization::P) => [b, c].map(Complex::from),
        Some(Polarization::S) => [-c, b].map(Complex::from),
        Some(Polarization::Along(vector)) if is_oblique || vector[bench.axis] == Complex::ZERO => {
            tangents.map(|axis| vector[axis])
        }
        Some(Polarization::Along(_)) => [Complex::ZERO; 2],
    };
    match vector[0].norm().hypot(vector[1].norm()) {
        0.0 => Err(Problem::new(format!(
            "`polarization` is the direction of E along the planes, which lie across {}",
            AXES[bench.axis]
        ))
        .about("polarization")),
        length => Ok(vector.map(|part| part / length)),
    }
}

/// A plane wave fits between periodic walls, between electric ones across E, and between magnetic ones along it.
fn check_walls(bench: &Bench, polarization: Pair) -> Outcome<()> {
    for (index, axis) in bench.tangents().into_iter().enumerate() {
        let fits = |wall: &Boundary| match wall {
            Boundary::Periodic => true,
            Boundary::Pec => polarization[1 - index] == Complex::ZERO,
            Boundary::Pmc => polarization[index] == Complex::ZERO,
            Boundary::Open | Boundary::Pml => false,
        };
        if let Some(wall) =
            bench.grid.axes().get(axis).and_then(|line| line.boundary.into_iter().find(|wall| !fits(wall)))
        {
            let message =
                format!("this plane wave does not fit between the \"{}\" walls of {}", wall.name(), AXES[axis]);
            return Err(Problem::new(message).help("make them \"periodic\"; or for a guide, give `mode`"));
        }
    }
    Ok(())
}

/// The periodic axes along which the medium varies, or else the first periodic one.
fn grating_axes(bench: &Bench, orders: usize) -> Outcome<Vec<usize>> {
    let lines = bench.grid.axes();
    let mut axes: Vec<usize> = (0..lines.len()).filter(|&axis| lines[axis].is_periodic()).collect();
    if axes.is_empty() {
        return Err(Problem::new(
            "`orders` needs a periodic axis along the planes, whose length is the grating's period",
        )
        .about("orders"));
    }
    if axes.iter().any(|&axis| bench.varies_along(axis)) {
        axes.retain(|&axis| bench.varies_along(axis));
    } else {
        axes.truncate(1);
    }
    match axes.iter().find(|&&axis| 2 * orders >= lines[axis].cells) {
        Some(&axis) => {
            let message = format!(
                "the {} cells along {} cannot tell {} orders apart",
                lines[axis].cells,
                AXES[axis],
                2 * orders + 1
            );
            Err(Problem::new(message).help("add cells, or lower `orders`").about("orders"))
        }
        None => Ok(axes),
    }
}
