//! What is wrong with a source: its place, its wavelength, its fit between periodic walls, or a table that ends.

use std::f64::consts::TAU;

use super::sheets::Plane;
use super::signal::{Signal, Spectrum, at_place, places_on};
use crate::expr::{Deps, Graph, Node, Var};
use crate::model::{AXES, Boundary, Component, Grid, Injection, Source, Units};
use crate::physics::seams::without_phase;
use crate::physics::surfaces::moved;
use crate::physics::system::System;
use crate::problem::{Outcome, Problem};
use crate::text::number;

/// An open wall repeats the last cell, and so feeds a source's near field back in as a wave. Within this many cells,
/// that changes the source's strength by a tenth or more.
const TOO_NEAR: f64 = 6.5;
/// A source sends little of a wave that has fewer cells than this, so no look at the fields would find it.
const FEWEST_CELLS: f64 = 4.0;
/// Shares of a period by which a slanted wave may miss a periodic wall: without a word, and at all.
const MISFITS: [f64; 2] = [0.005, 0.05];
/// A share of a signal's peak that does not matter.
const NEGLIGIBLE: f64 = 1e-3;

/// Refuses a source that cannot work, and returns the warnings about one that may not.
/// Its near field reaches `near_field` cells.
pub fn review(system: &System, source: &Source, near_field: f64) -> Outcome<Vec<Problem>> {
    let near_wall = near_open_wall(system, source, near_field)?;
    let of_beam = source.wave.iter().flat_map(|wave| &wave.beam).flat_map(|beam| beam.warnings.clone());
    let doubt = match too_short(&system.view, source) {
        None => misfit(system, source)?,
        too_short => too_short,
    };
    let driven = Vec::from_iter(
        Component::all().filter(|own| source.wave.is_some() || source.currents.iter().any(|entry| entry.0 == *own)),
    );
    let near_sheet = system.doubt_beside_sheets("source", source.planes, &driven);
    let near = near_wall.into_iter().chain(near_conductor(system, source)).chain(near_sheet);
    Ok(near.chain(doubt).chain(of_beam).chain(lacks_phase(&system.view, source)).collect())
}

/// Currents are taken as they are written, and must gain the phase of a grid's k themselves.
fn lacks_phase(grid: &Grid, source: &Source) -> Option<Problem> {
    let graph = &Graph::default();
    let parts = |component: Component| {
        [&source.strengths, &source.imaginary_strengths].map(|part| {
            graph.sum(part.iter().filter(|own| own.0 == component).map(|own| graph.import(&own.1))).formula()
        })
    };
    let spans = |axis: usize| source.planes[axis].is_none() && source.carried[axis] == 0.0;
    without_phase(grid, "source", Component::all().map(parts), spans, source.start)
}

/// The formulas that the user gave for its strength.
fn strengths<'g>(graph: &'g Graph, source: &Source) -> Vec<Node<'g>> {
    match &source.wave {
        Some(wave) => vec![graph.import(&wave.signal) * graph.import(&wave.profile)],
        None => source.currents.iter().map(|entry| graph.import(&entry.1)).collect(),
    }
}

fn near_open_wall(system: &System, source: &Source, clear: f64) -> Outcome<Option<Problem>> {
    if system.discretisation.has_lean_layers {
        return Ok(None);
    }
    let is_sheet = source.planes.iter().flatten().count() == 1;
    for ((line, name), position) in system.view.axes().iter().zip(AXES).zip(source.planes) {
        for (wall, edge) in line.boundary.into_iter().zip([line.low, line.high]) {
            let cells = position.map_or(f64::INFINITY, |position| (position - edge).abs() / line.step());
            // The near field of a line or a point spreads sideways too, and fades sooner.
            if wall == Boundary::Open && cells < if is_sheet { clear } else { TOO_NEAR } {
                let message = format!(
                    "the source lies {cells:.1} cells from the open wall at {name} = {}, which changes its strength",
                    number(edge)
                );
                let help = format!("use a \"pml\" there, or keep the source {clear:.0} cells or more from the wall");
                let problem = Problem::new(message).help(help).about("at");
                return if is_sheet && cells < TOO_NEAR { Err(problem) } else { Ok(Some(problem)) };
            }
        }
    }
    Ok(None)
}

/// A conductor in the grid does not mirror a source's spread as a wall does, but swallows its part of that.
fn near_conductor(system: &System, source: &Source) -> Option<Problem> {
    const CELLS: f64 = 2.0;
    let (grid, conducts) =
        (&system.view, |[x, y, z]: [f64; 3]| system.medium.conductor.at(&[x, y, z, 0.0, 0.0]) != 0.0);
    let is_parted = |place: &[f64; 3]| {
        (0..3).filter(|&axis| source.planes[axis].is_some()).any(|axis| {
            let at = |cells: f64| conducts(moved(*place, axis, place[axis] + cells * grid.axes()[axis].step()));
            at(-CELLS) != at(CELLS) || at(-CELLS) != at(0.0)
        })
    };
    // A sheet may well cross a conductor, or graze one.
    let places = Vec::from_iter(places_on(grid, source.planes, if system.medium.conductor.is_zero() { 0 } else { 32 }));
    (2 * places.iter().filter(|place| is_parted(place)).count() > places.len()).then(|| {
        let message =
            format!("the source lies within {CELLS} cells of a `pec` region, which takes a part of its current");
        Problem::new(message).help("move it away, add cells, or end the grid there with a \"pec\" wall").about("at")
    })
}

fn too_short(grid: &Grid, source: &Source) -> Option<Problem> {
    let graph = &Graph::default();
    // A current that fills a region may well be fast: it drives each cell by itself, and need not radiate.
    let fewest = if source.planes == [None; 3] { 1e-3 } else { FEWEST_CELLS };
    let changing = strengths(graph, source).into_iter().filter(|strength| strength.deps().meets(Deps::TIME));
    let rate = changing
        .filter(|strength| source.wave.is_some() || strength.deps().meets(Deps::SPACE) || is_endless(*strength, grid))
        .map(|strength| Signal::strongest(strength, grid, source.planes, source.start).rate)
        .fold(0.0, f64::max);
    let cells = TAU / (rate * grid.cell_time());
    (cells < fewest).then(|| {
        if cells >= 1.0 {
            let message = format!("the run is under-resolved: the source's wavelength is about {cells:.1} cells");
            return Problem::new(message).help("add cells, and compare the results");
        }
        let message = format!(
            "the source's wavelength is about {:.1e}, or {cells:.1e} of a cell, so the grid cannot carry its light",
            TAU * grid.units.light_speed() / rate
        );
        Problem::new(message).help(match grid.units {
            Units::Normalized if cells < 1e-3 => "if its times are in seconds, give the grid `units: \"si\"`",
            _ => "check the unit of its frequency, or add cells",
        })
    })
}

/// Whether a formula of time is more than a flash.
fn is_endless(signal: Node, grid: &Grid) -> bool {
    let formula = signal.formula();
    (1..64).all(|index| formula.at(&[0.0, 0.0, 0.0, grid.crossing_time() * 0.37 * f64::from(index), 0.0]) != 0.0)
}

/// Refuses a slanted wave that does not repeat between periodic walls, and warns of one that does so only in part.
pub fn misfit(system: &System, source: &Source) -> Outcome<Option<Problem>> {
    let Some(wave) = source.wave.as_ref().filter(|wave| wave.is_slanted()) else { return Ok(None) };
    let (graph, grid) = (&Graph::default(), &system.view);
    let wraps = |&axis: &usize| axis != wave.axis && wave.direction[axis] != 0.0 && grid.axes()[axis].is_periodic();
    let mut warning = None;
    for axis in (0..grid.dimensions()).filter(wraps).filter(|&axis| reaches_walls(wave, grid, axis, source.start)) {
        let plane = Plane::new(graph, wave, grid, &system.medium, source.start);
        let Some(spectrum) = &plane.spectrum else { continue };
        for mode in plane.modes() {
            let slowness = plane.at_start(plane.index(mode)) / grid.units.light_speed();
            let delay = grid.axes()[axis].length() * wave.direction[axis].abs() * slowness;
            warning = warning.or(judge_fit(spectrum, delay, AXES[axis])?);
        }
    }
    Ok(warning)
}

/// Whether the wave is more than a beam that keeps clear of the walls across an axis.
fn reaches_walls(wave: &Injection, grid: &Grid, axis: usize, start: f64) -> bool {
    let graph = &Graph::default();
    let strength = graph.import(&wave.signal) * graph.import(&wave.profile);
    let peak_on = |position: Option<f64>| {
        let mut planes = wave.planes();
        planes[axis] = position;
        Signal::strongest(strength, grid, planes, start).peak
    };
    let line = &grid.axes()[axis];
    peak_on(Some(line.low)).max(peak_on(Some(line.high))) > 0.02 * peak_on(None)
}

/// `delay` is the time that the wave front needs from one wall to the other.
fn judge_fit(spectrum: &Spectrum, delay: f64, axis: &str) -> Outcome<Option<Problem>> {
    let periods = |omega: f64| omega * delay / TAU;
    let miss = |omega: f64| (periods(omega) - periods(omega).round()).abs();
    let at_carrier = periods(spectrum.carrier);
    let help = format!(
        "make the range of {axis} {} times as long, for one frequency; or send a beam, with \"pml\" walls across {axis}",
        number(at_carrier.round().max(1.0) / at_carrier)
    );
    let fits = |most: f64| match spectrum.is_one_line() {
        true => miss(spectrum.carrier) <= most,
        false => spectrum.lines().any(|(omega, size)| size > NEGLIGIBLE && miss(omega) <= most.min(0.02)),
    };
    let message = if spectrum.is_one_line() || !fits(MISFITS[1]) {
        format!(
            "the slanted wave does not fit the periodic walls across {axis}: it has {at_carrier:.3} periods between them"
        )
    } else {
        format!(
            "the slanted wave fits the periodic walls across {axis} only at multiples of the frequency {}, and its signal has others too",
            number(delay.recip())
        )
    };
    let problem = Problem::new(message).help(help).about("direction");
    let widest =
        if spectrum.is_one_line() { miss(spectrum.carrier) } else { periods(spectrum.carrier + 2.0 * spectrum.width) };
    if fits(MISFITS[1]) { Ok((widest > MISFITS[0]).then_some(problem)) } else { Err(problem) }
}

/// If a table in the source ends on a value that it then holds: the time of that end, and the warning that is due then.
pub fn held_table(grid: &Grid, source: &Source) -> Option<(f64, Problem)> {
    let graph = &Graph::default();
    let held = |strength: Node| {
        let tables: Vec<_> = strength.parts().filter(|part| part.tabulated_range(0).is_some()).collect();
        let places = places_on(grid, source.planes, if tables.is_empty() { 0 } else { 16 });
        let mut trials = places.flat_map(|place| tables.iter().map(move |&table| (place, table)));
        let (end, value) = trials.find_map(|(place, table)| last_sample(strength, table, place, grid, source.start))?;
        let message = format!(
            "a table in the source ends at t = {}, and holds its last value, {}, from then on",
            number(end),
            number(value)
        );
        let help = "give the table `outside: 0` to end the signal there, or that value to keep it";
        Some((end, Problem::new(message).help(help)))
    };
    strengths(graph, source).into_iter().find_map(held)
}

/// When a table reaches its end in time, and its value there, if the strength goes on feeling that.
fn last_sample(strength: Node, table: Node, place: [f64; 3], grid: &Grid, start: f64) -> Option<(f64, f64)> {
    let (graph, [x, y, z]) = (strength.graph, place);
    let (argument, range) = (0..3)
        .filter_map(|slot| table.tabulated_range(slot))
        .find(|(argument, _)| argument.deps().meets(Deps::TIME) && !argument.derivative(Var::Time).is(0.0))?;
    let (argument, never) = (argument.formula(), start + 1.234_567e12 * grid.crossing_time());
    let last = argument.at(&[x, y, z, never, 0.0]);
    let has_ended = |t: f64| argument.at(&[x, y, z, t, 0.0]) == last;
    if !range.contains(&last) || ![0.1, 0.37, 0.731].into_iter().all(|share| has_ended(share * never)) {
        return None;
    }
    let [_, end] = (0..200).fold([start, never], |[before, after], _| {
        let middle = 0.5 * (before + after);
        if has_ended(middle) { [before, middle] } else { [middle, after] }
    });
    let without = strength.rewrite(|op| (op == table.op()).then(|| graph.constant(0.0)));
    let felt =
        Signal::strongest(at_place(strength - without, place), grid, [None; 3], 2.0 * end + grid.crossing_time());
    let whole = Signal::strongest(at_place(strength, place), grid, [None; 3], start);
    (felt.peak > NEGLIGIBLE * whole.peak).then(|| (end, table.formula().at(&[x, y, z, never, 0.0])))
}
